package e2e

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/frontd/frontd/internal/command/worker/workerpb"
)

// TestScripts runs the real command line, each script with a daemon of its own.
func TestScripts(t *testing.T) {
	needFrontd(t)
	testscript.Run(t, testscript.Params{
		Dir:                 root + "/testdata/scripts",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			home := filepath.Join(env.WorkDir, "home")
			env.Setenv("FRONTD_HOME", home)
			env.Setenv("GORACE", noExitWait)
			env.Setenv("FRONTD_IDLE_TIMEOUT", "1m")
			env.Defer(func() {
				stop := exec.Command("frontd", "stop")
				stop.Env = []string{"FRONTD_HOME=" + home, "GORACE=" + noExitWait}
				if out, err := stop.CombinedOutput(); err != nil {
					env.T().Log(err, string(out))
				}
			})
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":         wantStatus,
			"signal-daemon":  signalDaemon,
			"private-socket": wantPrivateSocket,
			"work":           work,
		},
	})
}

// status N ARGS... runs frontd and wants that exit status.
func wantStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec("frontd", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d", got)
	}
}

// signal-daemon KILL|TERM N signals the daemon once it has had N requests.
func signalDaemon(ts *testscript.TestScript, _ bool, args []string) {
	var status struct{ PID, Requests int }
	for strconv.Itoa(status.Requests) != args[1] {
		ts.Check(ts.Exec("frontd", "status", "--json"))
		ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &status))
	}
	signals := map[string]syscall.Signal{"KILL": syscall.SIGKILL, "TERM": syscall.SIGTERM}
	ts.Check(syscall.Kill(status.PID, signals[args[0]]))
}

// private-socket wants the daemon's socket and its folder closed to other users.
func wantPrivateSocket(ts *testscript.TestScript, _ bool, _ []string) {
	log := ts.ReadFile("home/daemon.log")
	_, socket, _ := strings.Cut(log, "address=")
	socket, _, _ = strings.Cut(socket, " ")
	for path, want := range map[string]fs.FileMode{socket: fs.ModeSocket | 0o600, filepath.Dir(socket): fs.ModeDir | 0o700} {
		info, err := os.Stat(path)
		ts.Check(err)
		if info.Mode() != want {
			ts.Fatalf("%s has the mode %v", path, info.Mode())
		}
	}
}

// work SANDBOX INPUT,... ARGS... puts one request to a Bazel worker, and prints the response's exit status and output.
func work(ts *testscript.TestScript, _ bool, args []string) {
	request := workRequest(strings.Join(args[2:], " "), strings.Split(args[1], ",")...)
	request.SandboxDir = args[0]
	var requests, responses bytes.Buffer
	_, err := protodelim.MarshalTo(&requests, request)
	ts.Check(err)

	cmd := exec.Command("frontd", "action", "--persistent_worker")
	cmd.Dir = ts.MkAbs(".")
	cmd.Env = []string{"FRONTD_HOME=" + ts.Getenv("FRONTD_HOME"), "GORACE=" + noExitWait}
	cmd.Stdin = &requests
	cmd.Stdout = &responses
	ts.Check(cmd.Run())

	response := &workerpb.WorkResponse{}
	ts.Check(protodelim.UnmarshalFrom(&responses, response))
	fmt.Fprintf(ts.Stdout(), "status %d, output %q\n", response.GetExitCode(), response.GetOutput())
}
