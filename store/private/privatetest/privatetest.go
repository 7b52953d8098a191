// Package privatetest gives tests real, isolated PostgreSQL databases.
//
//	func TestMain(m *testing.M) { os.Exit(privatetest.Main(m)) }
//
//	func TestSomething(t *testing.T) {
//		url := privatetest.NewDatabase(t)
//		…
//	}
//
// PostgreSQL must be installed, or have been downloaded by an earlier run of polarsweep.
// Without it the tests fail: they neither skip nor download.
package privatetest

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/polarsweep/polarsweep/store/private"
)

var (
	// server starts the shared server on first use. It is nil outside Main.
	server    func() (*private.Server, error)
	databases atomic.Int64
)

// Main runs the tests and returns their exit status. They share one server in a temporary
// folder, which starts when a test first needs it and is removed at the end. Main also
// forbids downloads of PostgreSQL, for this process and those that inherit its environment.
func Main(m interface{ Run() int }) int {
	if err := errors.Join(os.Setenv(private.MirrorEnv, "off"), offerDownloaded()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	cleanUp := func() error { return nil }
	server = sync.OnceValues(func() (*private.Server, error) {
		home, err := os.MkdirTemp("", "polarsweep-test-")
		if err != nil {
			return nil, err
		}
		s, err := private.Open(context.Background(), home)
		if err != nil {
			return nil, errors.Join(err, os.RemoveAll(home))
		}
		cleanUp = func() error {
			closeErr := s.Close()
			_, stopErr := private.Stop(context.Background(), home) // waits, where Close may not
			return errors.Join(closeErr, stopErr, os.RemoveAll(home))
		}
		return s, nil
	})
	status := m.Run()
	if err := cleanUp(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return status
}

// offerDownloaded puts the programs that polarsweep has downloaded last on the PATH.
func offerDownloaded() error {
	path := filepath.SplitList(os.Getenv("PATH"))
	if home, err := private.DefaultHome(); err == nil {
		folders, _ := filepath.Glob(filepath.Join(home, "binaries", "*", "*", "bin")) // an odd name only finds nothing
		path = append(path, folders...)
	}
	return os.Setenv("PATH", strings.Join(path, string(filepath.ListSeparator)))
}

// NewDatabase returns the URL of a new, empty database, for a new role that owns it and has
// no other rights. The database is dropped when the test ends.
func NewDatabase(t testing.TB) string {
	t.Helper()
	if server == nil {
		t.Fatal("privatetest.NewDatabase needs a TestMain that calls privatetest.Main")
	}
	s, err := server()
	if err != nil {
		t.Fatal(err)
	}
	address, err := url.Parse(s.URL())
	if err != nil {
		t.Fatal(err)
	}
	as := func(name string) string {
		address.User, address.Path = url.User(name), "/"+name
		return address.String()
	}
	name := fmt.Sprintf("test_%d", databases.Add(1))
	admin := as("postgres")
	if err := execute(admin, "CREATE ROLE "+name+" LOGIN", "CREATE DATABASE "+name+" OWNER "+name); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := execute(admin, "DROP DATABASE "+name+" WITH (FORCE)"); err != nil {
			t.Error(err)
		}
	})
	return as(name)
}

func execute(address string, statements ...string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, address)
	if err != nil {
		return err
	}
	for _, statement := range statements {
		if _, err := conn.Exec(ctx, statement); err != nil {
			return errors.Join(fmt.Errorf("%s: %w", statement, err), conn.Close(ctx))
		}
	}
	return conn.Close(ctx)
}
