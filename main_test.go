package main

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
	"google.golang.org/protobuf/encoding/protowire"
)

// noExitWait is for GORACE. The race detector would otherwise wait a second before each process exits.
const noExitWait = "atexit_sleep_ms=0"

func TestMain(m *testing.M) {
	if err := os.Setenv("GORACE", noExitWait); err != nil {
		panic(err)
	}
	testscript.Main(m, map[string]func(){"frontd": main})
}

// TestScripts runs the real command line, each script with a daemon of its own.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/scripts",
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
			"status": wantStatus, "signal-daemon": signalDaemon, "private-socket": wantPrivateSocket, "work": work,
		},
	})
}

// status N ARGS... runs frontd and wants that exit status.
func wantStatus(ts *testscript.TestScript, _ bool, args []string) {
	got, err := 0, ts.Exec("frontd", args[1:]...)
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
	ts.Check(syscall.Kill(status.PID, map[string]syscall.Signal{"KILL": syscall.SIGKILL, "TERM": syscall.SIGTERM}[args[0]]))
}

// private-socket wants the daemon's socket and its folder closed to other users.
func wantPrivateSocket(ts *testscript.TestScript, _ bool, _ []string) {
	log := ts.ReadFile("home/daemon.log")
	_, socket, _ := strings.Cut(log, "address=")
	socket, _, _ = strings.Cut(socket, " ")
	for path, want := range map[string]fs.FileMode{socket: fs.ModeSocket | 0o600, filepath.Dir(socket): fs.ModeDir | 0o700} {
		info, err := os.Stat(path)
		if ts.Check(err); info.Mode() != want {
			ts.Fatalf("%s has the mode %v", path, info.Mode())
		}
	}
}

// work SANDBOX INPUT,... ARGS... puts one request to a Bazel worker, and prints its raw response.
func work(ts *testscript.TestScript, _ bool, args []string) {
	field := func(message []byte, number protowire.Number, value string) []byte {
		return protowire.AppendString(protowire.AppendTag(message, number, protowire.BytesType), value)
	}
	request := field(nil, 6, args[0])
	for input := range strings.SplitSeq(args[1], ",") {
		request = field(request, 2, string(field(nil, 1, input)))
	}
	for _, arg := range args[2:] {
		request = field(request, 1, arg)
	}
	worker := exec.Command("frontd", "action", "--persistent_worker")
	worker.Dir, worker.Env = ts.MkAbs("."), []string{"FRONTD_HOME=" + ts.Getenv("FRONTD_HOME")}
	worker.Stdin = bytes.NewReader(protowire.AppendBytes(nil, request))
	response, err := worker.Output()
	ts.Check(err)
	fmt.Fprintf(ts.Stdout(), "%q\n", response)
}
