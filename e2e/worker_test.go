package e2e

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/worker/workerpb"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

// A worker is a real `frontd action --persistent_worker`, in a folder of its own.
type worker struct {
	*testing.T
	dir       string
	cmd       *exec.Cmd
	requests  io.WriteCloser
	responses *bufio.Reader
	log       strings.Builder
}

// startWorker gives it a home of its own, and takes all the arguments after "action".
func startWorker(t *testing.T, args ...string) *worker {
	needFrontd(t)
	w := &worker{T: t, dir: shortDir(t)}
	w.cmd = exec.CommandContext(t.Context(), "frontd", append([]string{"action"}, args...)...)
	w.cmd.Dir = w.dir
	w.cmd.Env = append(os.Environ(), "FRONTD_DAEMON=", "FRONTD_HOME="+w.dir+"/home")
	w.cmd.Stderr = &w.log
	w.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // as a shell's job has
	var err error
	w.requests, err = w.cmd.StdinPipe()
	must(t, err)
	responses, err := w.cmd.StdoutPipe()
	must(t, err)
	w.responses = bufio.NewReader(responses)
	must(t, w.cmd.Start())
	t.Cleanup(func() { _ = w.cmd.Wait() }) // it has finished or is killed
	return w
}

// write makes a file in the worker's folder, which may be run.
func (w *worker) write(name, text string) {
	path := filepath.Join(w.dir, name)
	must(w, os.MkdirAll(filepath.Dir(path), 0o700))
	must(w, os.WriteFile(path, []byte(text), 0o700))
}

func (w *worker) send(request *workerpb.WorkRequest) {
	_, err := protodelim.MarshalTo(w.requests, request)
	must(w, err)
}

func (w *worker) receive() *workerpb.WorkResponse {
	w.Helper()
	response := &workerpb.WorkResponse{}
	must(w, protodelim.UnmarshalFrom(w.responses, response))
	return response
}

// want sends a request, and wants an exit status and a text in the output.
func (w *worker) want(request *workerpb.WorkRequest, status int32, text string) {
	w.Helper()
	w.send(request)
	if got := w.receive(); got.GetExitCode() != status || !strings.Contains(got.GetOutput(), text) {
		w.Errorf("%v: got %v, want status %d and %q", request.GetArguments(), got, status, text)
	}
}

// finish wants the worker to exit when its input ends, and returns its log.
func (w *worker) finish() string {
	w.Helper()
	must(w, w.requests.Close())
	must(w, w.cmd.Wait())
	return w.log.String()
}

func workRequest(commandLine string, inputs ...string) *workerpb.WorkRequest {
	request := &workerpb.WorkRequest{Arguments: strings.Fields(commandLine)}
	for _, path := range inputs {
		request.Inputs = append(request.Inputs, &workerpb.Input{Path: path})
	}
	return request
}

// The paths are those of Bazel's path mapping.
func TestAWorkerReadsAndWritesAsInASandbox(t *testing.T) {
	const bin = "bazel-out/cfg/bin/"
	for _, daemon := range []string{"off", "embedded"} {
		w := startWorker(t, "--daemon="+daemon, "--persistent_worker")
		w.write("box/main.td", "include \"deep/a.td\"\ninclude \"system.td\"\n")
		w.write("box/folder/deep/a.td", "def a;\n")
		w.write("system/system.td", "def s;\n")
		w.write("box/"+bin+"t.tmpl", "from the template")
		w.write("box/"+bin+"tool", "#!/bin/sh\nfor last; do :; done\ncat folder/deep/a.td >$last\n")
		for _, c := range []struct{ backend, want, refusal string }{
			{"--print-records", "def s {", "cannot find include file"},
			{"--template " + bin + "t.tmpl", "from the template", "cannot find include file"},
			{"--native " + bin + "tool", "def a;", "not a declared input"},
		} {
			commandLine := fmt.Sprintf("tblgen %s -I folder -I %s/system main.td -o %sout", c.backend, w.dir, bin)
			request := workRequest(commandLine, "main.td", bin+"t.tmpl", bin+"tool", "folder")
			request.SandboxDir = "box"
			w.want(request, 0, "")
			wantAll(t, frontdtest.ReadFile(t, w.dir+"/box/"+bin+"out"), c.want)

			request.Inputs = request.Inputs[:3]
			w.want(request, 1, c.refusal)
		}
	}
}

func TestAVerboseRequestIsLogged(t *testing.T) {
	w := startWorker(t, "--daemon=embedded", "--persistent_worker")
	w.write("a.td", "def a;\n")
	w.write("quiet.td", "def q;\n")
	w.write("tool", "#!/bin/sh\nexit 4\n")
	w.want(workRequest("tblgen quiet.td", "quiet.td"), 0, "def q")
	for id, commandLine := range []string{"tblgen a.td -o out", "tblgen a.td -o out", "tblgen a.td --native tool"} {
		request := workRequest(commandLine, "a.td")
		request.RequestId = int32(id + 1)
		request.Verbosity = 10
		w.send(request)
		if got := w.receive(); got.GetOutput() != "" {
			t.Errorf("the user sees %q", got.GetOutput())
		}
	}
	log := w.finish()
	wantAll(t, log, `request 1: ["tblgen" "a.td" "-o" "out"]`, "output: computed", "request 1: exit status 0",
		"output: from memory", "request 3: frontd: tool ran", "request 3: exit status 4")
	if strings.Contains(log, "quiet.td") {
		t.Errorf("a request with no verbosity is in the log:\n%s", log)
	}
}

func TestAWorkersStartUpFlags(t *testing.T) {
	w := startWorker(t, "--daemon=off", "--jvm_flag=-Xmx1g", "--disk-bytes", "3MiB", "--persistent_worker", "stray", "--daemon", "auto")
	c := client.New(client.Options{Daemon: client.Auto, Home: w.dir + "/home"})
	w.write("a.td", "def a;\n")
	w.want(workRequest("tblgen a.td", "a.td"), 0, "def a")
	status, err := c.Status(t.Context())
	must(t, err)
	must(t, c.Stop(t.Context()))
	if disk := diskCache(status); disk.GetMaxBytes() != 3<<20 {
		t.Errorf("the daemon that it started has %v", disk)
	}
	wantAll(t, w.finish(), "unknown start-up flag --jvm_flag=-Xmx1g", "unknown start-up flag stray")
}

// With this budget, the queue starts one long job at a time.
func TestAWorkerWithNoDaemonQueuesItsWork(t *testing.T) {
	for _, daemon := range []string{"off", "unix:absent.sock"} {
		w := startWorker(t, "--daemon="+daemon, "--cache-bytes=256MiB", "--persistent_worker")
		const requests = 8
		for n := range requests {
			name := fmt.Sprint(n, ".td")
			w.write(name, fmt.Sprintf("// %s\nforeach i = 1...20000 in def d%d_#i;\n", strings.Repeat("-", 500_000), n))
		}
		for n := range requests {
			request := workRequest(fmt.Sprintf("tblgen %d.td -o %[1]d.out --explain", n), fmt.Sprint(n, ".td"))
			request.RequestId = int32(n + 1)
			w.send(request)
		}
		var said string
		for range requests {
			said += w.receive().GetOutput()
		}
		wantAll(t, said, "of it in the queue", "in process: ")
		for n := range requests {
			if !strings.Contains(frontdtest.ReadFile(t, fmt.Sprintf("%s/%d.out", w.dir, n)), fmt.Sprintf("def d%d_20000 {", n)) {
				t.Errorf("output %d lacks its last def", n)
			}
		}
		w.finish()
	}
}

// slowTool has a child that holds the pipe "alive" open for as long as it lives.
const slowTool = "#!/bin/sh\nsleep 100 >alive\necho never\n"

// awaitTool returns once slowTool's child runs. Its result waits until that has ended.
func awaitTool(t *testing.T, dir string, start func()) (awaitEnd func()) {
	must(t, syscall.Mkfifo(dir+"/alive", 0o600))
	start()
	alive, err := os.Open(dir + "/alive")
	must(t, err)
	ended := make(chan struct{})
	go func() {
		defer alive.Close()
		_, _ = io.Copy(io.Discard, alive) // only its end matters
		close(ended)
	}()
	return func() {
		frontdtest.Await(t, "the tool's child to end", func() bool {
			select {
			case <-ended:
				return true
			default:
				return false
			}
		})
	}
}

func TestAToolsChildrenEndWithTheAction(t *testing.T) {
	for name, end := range map[string]func(*worker){
		"cancelled": func(w *worker) {
			w.send(&workerpb.WorkRequest{Cancel: true})
			if got := w.receive(); !got.GetWasCancelled() {
				w.Errorf("got %v", got)
			}
		},
		"killed":      func(w *worker) { must(w, w.cmd.Process.Kill()) },
		"interrupted": func(w *worker) { must(w, syscall.Kill(-w.cmd.Process.Pid, syscall.SIGINT)) },
	} {
		t.Run(name, func(t *testing.T) {
			w := startWorker(t, "--daemon=off", "--persistent_worker")
			w.write("a.td", "def a;\n")
			w.write("tool", slowTool)
			awaitEnd := awaitTool(t, w.dir, func() { w.send(workRequest("tblgen --native ./tool a.td -o out", "a.td")) })
			end(w)
			awaitEnd()
		})
	}
}

// Ctrl-C at a shell signals the job's process group.
func TestAToolsChildrenEndWithAnInterruptedCommand(t *testing.T) {
	needFrontd(t)
	dir := t.TempDir()
	must(t, os.WriteFile(dir+"/tool", []byte(slowTool), 0o700))
	cmd := exec.Command("env", "FRONTD_DAEMON=off", "frontd", "tblgen", "--native", "./tool", "a.td")
	cmd.Dir = dir
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	awaitEnd := awaitTool(t, dir, func() { must(t, cmd.Start()) })
	must(t, syscall.Kill(-cmd.Process.Pid, syscall.SIGINT))
	awaitEnd()
	if cmd.Wait() == nil {
		t.Error("it succeeded")
	}
}
