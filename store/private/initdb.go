//go:build linux || darwin

package private

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"
)

// draftPrefix starts the name of a data folder that is still being made.
const draftPrefix = "initdb-"

// The role is no superuser, so that a user's query cannot write files or run programs.
const setupSQL = "CREATE ROLE " + roleName + " LOGIN CREATEDB CREATEROLE\n" +
	"CREATE DATABASE " + databaseName + " OWNER " + roleName + "\n"

// createData makes the data folder, which appears whole and on disk or not at all.
func (h home) createData(ctx context.Context, bin string, owner account) error {
	h.removeDrafts()
	defer h.removeDrafts()
	draft, err := os.MkdirTemp(string(h), draftPrefix)
	if err != nil {
		return err
	}
	if os.Geteuid() == 0 {
		if err := os.Lchown(draft, owner.uid, owner.gid); err != nil {
			return err
		}
	}
	c, err := openCluster(ctx, draft, bin, owner)
	if err != nil {
		return err
	}
	defer c.close()

	initdb := c.command(ctx, filepath.Join(bin, "initdb"), "--pgdata", c.path, "--username", superuserName,
		"--encoding=UTF8", "--locale=C", "--auth-local=trust", "--auth-host=reject", "--no-sync")
	if out, err := initdb.CombinedOutput(); err != nil {
		return h.failure(ctx, "initdb failed", err, string(out))
	}
	setup := c.command(ctx, filepath.Join(bin, "postgres"), "--single", "-F", "-D", c.path, "-c", "exit_on_error=on", "template1")
	setup.Stdin = strings.NewReader(setupSQL)
	if out, err := setup.CombinedOutput(); err != nil {
		return h.failure(ctx, "creating the database failed", err, string(out))
	}
	if err := syncTree(ctx, draft); err != nil {
		return err
	}
	if err := os.Rename(draft, h.path(dataDir)); err != nil {
		return err
	}
	// On macOS, only this kind of sync empties the drive's own cache.
	return withFile(string(h), (*os.File).Sync)
}

// removeDrafts clears away what a failed or killed first start left. A draft never held data.
func (h home) removeDrafts() {
	entries, _ := os.ReadDir(string(h))
	for _, entry := range entries {
		if suffix, ok := strings.CutPrefix(entry.Name(), draftPrefix); ok && suffix != "" && strings.Trim(suffix, "0123456789") == "" {
			_ = os.RemoveAll(h.path(entry.Name())) // one that stays only takes up room
		}
	}
}

// syncTree writes a folder to disk. Unlike initdb it syncs many of the thousand files at
// once, so that the file system can commit them together.
func syncTree(ctx context.Context, root string) error {
	var group errgroup.Group
	group.SetLimit(32)
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		group.Go(func() error {
			return withFile(path, func(file *os.File) error { return os.NewSyscallError("fsync", unix.Fsync(int(file.Fd()))) })
		})
		return ctx.Err()
	})
	return errors.Join(err, group.Wait())
}

func withFile(path string, use func(*os.File) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(use(file), file.Close())
}
