//go:build !unix

package toolchain

import "os/exec"

// killChildrenOnCancel keeps the default, which kills the driver. Without process
// groups its children are left to end when their input closes.
func killChildrenOnCancel(*exec.Cmd) {}
