package textfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Replace gives path the content that write produces, or leaves it as it was: the
// new file takes the place of the old only when it is complete and synced. Replace
// creates missing folders, keeps the file's mode and follows symbolic links. What
// cannot be replaced, such as /dev/stdout or a pipe, is written directly.
func Replace(path string, write func(io.Writer) error) error {
	if path == "" || os.IsPathSeparator(path[len(path)-1]) {
		return fmt.Errorf("the output %q must name a file", path)
	}
	target, err := followLinks(path)
	if err != nil {
		return err
	}
	old, err := os.Stat(target)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case err == nil && old.IsDir():
		return fmt.Errorf("the output %s is a folder, but must name a file", path)
	case isDescriptor(target) || err == nil && !old.Mode().IsRegular():
		return writeThrough(target, write)
	}
	folder := filepath.Dir(target)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	mode := fs.FileMode(0o666) // less the umask, which os.CreateTemp would ignore
	if old != nil {
		mode = old.Mode().Perm()
	}
	file, err := os.OpenFile(filepath.Join(folder, ".polarsweep-"+rand.Text()+".tmp"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, errors.Unwrap(err))
	}
	defer func() {
		_ = file.Close()
		_ = os.Remove(file.Name()) // gone already after the rename
	}()
	if old != nil {
		_ = file.Chmod(mode) // undoes the umask, where the file system has modes
	}
	if err := writeBuffered(file, write); err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	if err := os.Rename(file.Name(), target); err != nil {
		return err
	}
	syncFolder(folder)
	return nil
}

// followLinks returns the file that path leads to, which need not exist.
func followLinks(path string) (string, error) {
	const maxLinks = 40
	target := path
	for range maxLinks {
		folder, name := filepath.Split(target)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			target = filepath.Join(resolved, name)
		}
		link, err := os.Readlink(target)
		if isLink := err == nil; !isLink || isDescriptor(target) {
			return target, nil
		}
		if !filepath.IsAbs(link) {
			link = filepath.Dir(target) + string(filepath.Separator) + link
		}
		target = link
	}
	return "", fmt.Errorf("the output %s is a loop of symbolic links", path)
}

// isDescriptor reports whether path names an open file of a process. Replacing
// the file behind it would cut off whoever redirected the output there.
func isDescriptor(path string) bool {
	folder := filepath.Dir(path)
	return folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd"
}

func writeThrough(path string, write func(io.Writer) error) error {
	// Opening these anew would lose the position in a file, and fails for a socket.
	if isDescriptor(path) && (filepath.Dir(path) == "/dev/fd" || filepath.Dir(path) == fmt.Sprintf("/proc/%d/fd", os.Getpid())) {
		switch filepath.Base(path) {
		case "1":
			return writeBuffered(os.Stdout, write)
		case "2":
			return writeBuffered(os.Stderr, write)
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(writeBuffered(file, write), file.Close())
}

func writeBuffered(w io.Writer, write func(io.Writer) error) error {
	buffered := bufio.NewWriter(w)
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// syncFolder makes a rename durable where the platform allows it.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
