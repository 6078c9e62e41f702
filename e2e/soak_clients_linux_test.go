package e2e

// This file has the soak's clients, which run frontd and check every byte that it gives them.

import (
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/worker/workerpb"
)

// A soakClient makes one request at a time, in a folder of its own.
type soakClient struct {
	soak    *soak
	dir     string
	project *soakProject
	worker  *worker // or nil, if each request is a process

	rightInputs, wrongInputs int
}

// A soakResult is all that a request gives its user.
type soakResult struct {
	status      int
	diagnostics string
	outputs     [sha256.Size]byte // the hash of standard output, and of the name and content of each file written
}

func (r soakResult) String() string {
	return fmt.Sprintf("status %d, outputs %.8x, diagnostics %q", r.status, r.outputs, r.diagnostics)
}

func (s *soak) newClient(n int) *soakClient {
	c := &soakClient{
		soak:    s,
		dir:     fmt.Sprint(s.dir, "/client", n),
		project: newSoakProject(*soakSeed, n%soakProjects),
	}
	must(s, os.Mkdir(c.dir, 0o700))
	if n >= soakProcessClients {
		c.startWorker()
	}
	return c
}

// command runs frontd with none of the settings of whoever runs the test.
func (c *soakClient) command(ctx context.Context, daemon string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, c.soak.executable(), args...)
	cmd.Dir = c.dir
	cmd.WaitDelay = soakPatience
	cmd.Env = []string{
		"GORACE=" + noExitWait,
		"FRONTD_DAEMON=" + daemon,
		"FRONTD_HOME=" + c.soak.home(),
		// These are small so that the caches are soon full, and evict all the time.
		"FRONTD_CACHE_BYTES=8MiB",
		"FRONTD_DISK_BYTES=4MiB",
		// Without a PID namespace, this is what ends the daemon of a test that was killed.
		fmt.Sprint("FRONTD_IDLE_TIMEOUT=", 2*soakPatience),
	}
	return cmd
}

func (c *soakClient) startWorker() {
	s := c.soak
	cmd := c.command(s.Context(), client.Auto, "action", "--persistent_worker")
	requests, err := cmd.StdinPipe()
	must(s, err)
	responses, err := cmd.StdoutPipe()
	must(s, err)
	must(s, cmd.Start())
	s.Cleanup(func() { _ = cmd.Wait() }) // it is killed
	c.worker = &worker{T: s.T, dir: c.dir, cmd: cmd, requests: requests, responses: bufio.NewReader(responses)}
}

// step may edit the project, and then makes a request and checks it.
func (c *soakClient) step() {
	args := c.project.next()
	if c.worker != nil && !slices.Contains(args, "-o") {
		args = append(args, "-o", "out") // a worker's response mixes standard output with the diagnostics
	}
	if err := c.check(args); err != nil {
		c.soak.Errorf("%s, request %d: frontd %s: %v", filepath.Base(c.dir), 1+c.rightInputs+c.wrongInputs, strings.Join(args, " "), err)
	}
	c.soak.requests.Add(1)
}

// homeWarning matches what frontd says when it cannot start a daemon, as on a full disk.
var homeWarning = regexp.MustCompile(`(?m)^frontd: warning: working in process, since the daemon cannot be used: FRONTD_HOME: .*\n`)

func (c *soakClient) check(args []string) error {
	for name, text := range c.project.files {
		if err := os.WriteFile(filepath.Join(c.dir, name), []byte(text), 0o600); err != nil {
			return err
		}
	}
	got, err := c.run(args)
	if err != nil {
		return err
	}
	if c.soak.amidFaults && homeWarning.MatchString(got.diagnostics) {
		c.soak.warnings.Add(1)
		got.diagnostics = homeWarning.ReplaceAllString(got.diagnostics, "")
	}
	want, err := c.coldResult(args)
	if err != nil {
		return fmt.Errorf("with no daemon: %w", err)
	}
	if got != want {
		return fmt.Errorf("\ngot  %v\nwant %v", got, want)
	}
	switch got.status {
	case 0:
		c.rightInputs++
	case 1:
		c.wrongInputs++
	default:
		return fmt.Errorf("it fails with no daemon too: %v", got)
	}
	c.project.isWrong = got.status != 0
	return nil
}

// coldResult runs a command with no daemon, unless some client has done so on the same files.
func (c *soakClient) coldResult(args []string) (soakResult, error) {
	key := sha256.Sum256(fmt.Appendf(nil, "%q %q", args, c.project.files)) // fmt sorts a map's keys
	run := sync.OnceValues(func() (soakResult, error) {
		c.soak.coldRuns.Add(1)
		return c.runProcess(client.Off, args)
	})
	first, _ := c.soak.cold.LoadOrStore(key, run)
	return first.(func() (soakResult, error))()
}

func (c *soakClient) run(args []string) (soakResult, error) {
	if c.worker != nil {
		return c.runInWorker(args)
	}
	return c.runProcess(client.Auto, args)
}

func (c *soakClient) runProcess(daemon string, args []string) (soakResult, error) {
	ctx, cancel := context.WithTimeout(c.soak.Context(), soakPatience)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := c.command(ctx, daemon, args...)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	var exit *exec.ExitError
	if err := cmd.Run(); err != nil && (!errors.As(err, &exit) || !exit.Exited()) {
		return soakResult{}, fmt.Errorf("%w\n%s", errors.Join(ctx.Err(), err), &stderr)
	}
	outputs, err := c.takeOutputs(stdout.String())
	return soakResult{status: cmd.ProcessState.ExitCode(), diagnostics: stderr.String(), outputs: outputs}, err
}

func (c *soakClient) runInWorker(args []string) (soakResult, error) {
	// Killing a worker that hangs ends the wait for its response.
	timeout := time.AfterFunc(soakPatience, func() { _ = c.worker.cmd.Process.Kill() })
	defer timeout.Stop()
	request := &workerpb.WorkRequest{Arguments: args}
	for name := range c.project.files {
		request.Inputs = append(request.Inputs, &workerpb.Input{Path: name})
	}
	if _, err := protodelim.MarshalTo(c.worker.requests, request); err != nil {
		return soakResult{}, fmt.Errorf("writing to the worker: %w", err)
	}
	response := &workerpb.WorkResponse{}
	if err := protodelim.UnmarshalFrom(c.worker.responses, response); err != nil {
		return soakResult{}, fmt.Errorf("reading from the worker: %w", err)
	}
	outputs, err := c.takeOutputs("")
	return soakResult{status: int(response.GetExitCode()), diagnostics: response.GetOutput(), outputs: outputs}, err
}

// takeOutputs hashes standard output and every file that is not an input, so a stray one counts too. It removes those files.
func (c *soakClient) takeOutputs(stdout string) ([sha256.Size]byte, error) {
	all := fmt.Appendf(nil, "%d %s", len(stdout), stdout)
	folder := os.DirFS(c.dir)
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		_, isInput := c.project.files[name]
		if err != nil || isInput || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(folder, name)
		if err != nil {
			return err
		}
		all = fmt.Appendf(all, "%q %d %s", name, len(content), content)
		return os.Remove(filepath.Join(c.dir, name))
	})
	return sha256.Sum256(all), errors.Join(err, os.RemoveAll(c.dir+"/out"))
}
