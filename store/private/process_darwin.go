package private

import (
	"os/exec"
	"strconv"
	"strings"
)

// commandLine returns a process's arguments, joined by spaces. A dead process has none.
func commandLine(pid int) string { return ps("-p", strconv.Itoa(pid))[pid] }

// commandLines returns the commandLine of every process, by id.
func commandLines() map[int]string { return ps("-ax") }

func ps(selection ...string) map[int]string {
	// ps fails when it finds no process.
	out, _ := exec.Command("/bin/ps", append(selection, "-ww", "-o", "pid=", "-o", "command=")...).Output()
	commands := map[int]string{}
	for line := range strings.Lines(string(out)) {
		id, command, _ := strings.Cut(strings.TrimSpace(line), " ")
		if pid, err := strconv.Atoi(id); err == nil {
			commands[pid] = strings.TrimSpace(command)
		}
	}
	return commands
}
