// Package private runs a PostgreSQL server for one user, from a home folder that keeps its
// data between runs. Any number of processes may share it: the first one in starts the
// server and the last one out stops it. It listens only on a unix socket inside the data
// folder, which no other user can enter.
//
// The home folder holds:
//
//	data/        the cluster, made under another name and renamed when whole; never deleted
//	start.lock   held while a process starts or stops the server
//	users.lock   shared by every process that uses the server
//	server.lock  held by the server's own processes, and so free only when all have ended
//	pinned       present while the server is to outlive its users
//	server.log   the server's messages
//	binaries/    a downloaded PostgreSQL, if none is installed
//
// The kernel drops a dead process's locks, so no crash leaves a state that needs repair.
package private

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// The environment variables that this package reads.
const (
	// HomeEnv names the home folder.
	HomeEnv = "POLARSWEEP_HOME"
	// BinEnv names the folder of the postgres and initdb programs. When it is set, no other
	// folder is searched and nothing is downloaded.
	BinEnv = "POLARSWEEP_POSTGRES_BIN"
	// MirrorEnv is the base URL from which to download PostgreSQL, or "off" to forbid that.
	MirrorEnv = "POLARSWEEP_POSTGRES_MIRROR"
)

// DefaultHome returns $POLARSWEEP_HOME, or else the platform's folder for application data.
// For root that is /var/lib/polarsweep, because the server runs as another user.
func DefaultHome() (string, error) {
	if home := os.Getenv(HomeEnv); home != "" {
		return filepath.Abs(home)
	}
	if os.Geteuid() == 0 {
		return "/var/lib/polarsweep", nil
	}
	base, err := dataFolder()
	if err != nil {
		return "", fmt.Errorf("find a folder for the private database: %w; set %s", err, HomeEnv)
	}
	return filepath.Join(base, "polarsweep"), nil
}

func dataFolder() (string, error) {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return os.UserConfigDir()
	}
	if base := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(base) {
		return base, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share"), err
}

// Outcome says what [Stop] did.
type Outcome int

// The outcomes of [Stop].
const (
	NotRunning Outcome = iota // there was no server to stop
	Stopped                   // the server has ended
	InUse                     // the server is unpinned, and ends with its last user
)

// String returns a sentence for the user.
func (o Outcome) String() string {
	switch o {
	case Stopped:
		return "The private database has stopped."
	case InUse:
		return "Other polarsweep processes are using the private database; it stops when the last one ends."
	default:
		return "The private database is not running."
	}
}
