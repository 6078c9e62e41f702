package worker

import (
	"os/exec"
	"syscall"
)

// runInGroup runs a command, made by exec.CommandContext, in a process group of its own. The whole group is
// killed when the context is cancelled, when the command ends, and when this process ends, however that happens.
//
// A signal to the worker's group no longer reaches such a command, and a worker that is killed cannot clean up.
// So the group's leader is a shell that waits on a pipe from this process, and kills the group when the pipe closes.
func runInGroup(cmd *exec.Cmd) error {
	leader := exec.Command("/bin/sh", "-c", "read line; kill -s KILL 0")
	leader.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	pipe, err := leader.StdinPipe()
	if err != nil {
		return err
	}
	if leader.Start() != nil {
		return runAsLeader(cmd)
	}
	group := leader.Process.Pid
	defer func() {
		_ = pipe.Close()  // nothing was written to it
		_ = leader.Wait() // it is killed with its group
	}()

	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: group}
	cmd.Cancel = func() error { return syscall.Kill(-group, syscall.SIGKILL) }
	return cmd.Run()
}

// runAsLeader is for a system with no shell, where only cancelling kills the group.
func runAsLeader(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd.Run()
}
