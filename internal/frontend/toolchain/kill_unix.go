//go:build unix

package toolchain

import (
	"os/exec"
	"syscall"
)

// killChildrenOnCancel makes cancellation reach what the compiler's driver started.
func killChildrenOnCancel(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
