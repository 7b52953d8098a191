package private

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

// commandLine returns a process's arguments, joined by spaces. A dead process has none.
func commandLine(pid int) string {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
	return strings.ReplaceAll(string(text), "\x00", " ")
}

// commandLines returns the commandLine of every process, by id.
func commandLines() map[int]string {
	commands := map[int]string{}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			commands[pid] = commandLine(pid)
		}
	}
	return commands
}
