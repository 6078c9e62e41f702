package main

import (
	"bytes"
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A bench is one run of the benchmark.
type bench struct {
	options
	dir string // scratch space, and the home of the benchmark's own daemon
	// references has what each reference has done so far, so that rows with the same input share its runs.
	references map[referenceKey]*history
	// debianFiles is empty until a row needs it.
	debianFiles []debianFile
}

func newBench(o options) (*bench, error) {
	dir, err := os.MkdirTemp("", "frontd-bench")
	if err != nil {
		return nil, err
	}
	b := &bench{options: o, dir: dir, references: map[referenceKey]*history{}}
	if b.frontd != "" {
		return b, nil
	}
	b.frontd = b.path("frontd")
	build := program("go", "build", "-trimpath", "-pgo=auto", "-o", b.frontd, "github.com/frontd/frontd")
	build.env = []string{"CGO_ENABLED=0"}
	if err := build.run(); err != nil {
		os.RemoveAll(dir)
		return nil, err
	}
	return b, nil
}

func (b *bench) close() {
	b.stopDaemon()
	os.RemoveAll(b.dir)
}

// path returns a file's place in the scratch space.
func (b *bench) path(names ...string) string {
	return filepath.Join(b.dir, filepath.Join(names...))
}

func (b *bench) write(name, text string) error {
	return os.WriteFile(b.path(name), []byte(text), 0o666)
}

// unpack copies an embedded folder into the scratch space, unless it is there.
func (b *bench) unpack(files embed.FS, folder string) error {
	if _, err := os.Stat(b.path(folder)); err == nil {
		return nil
	}
	return os.CopyFS(b.dir, files)
}

// A command is a process to run.
type command struct {
	args   []string
	env    []string // added to the environment
	stdin  string   // a file, if any
	stdout string   // likewise
	// silent makes any message a failure, for programs that report an error and still exit with 0.
	silent bool
}

func program(args ...string) command {
	return command{args: args}
}

// cold is frontd with no daemon and no cache.
func (b *bench) cold(args ...string) command {
	return command{args: append([]string{b.frontd}, args...), env: []string{"FRONTD_DAEMON=off"}}
}

// warm is frontd with the benchmark's own daemon.
func (b *bench) warm(args ...string) command {
	return command{args: append([]string{b.frontd}, args...), env: []string{"FRONTD_HOME=" + b.dir}}
}

// inTurn is a shell that runs commands one after another, and stops at the first that fails. They share the first one's env.
func inTurn(commands []command) command {
	// Each line is an argument of its own, since Linux bounds the length of one argument far below that of them all.
	args := []string{"sh", "-ec", `for line; do eval "$line"; done`, "sh"}
	for _, c := range commands {
		args = append(args, shellWords(c.args))
	}
	return command{args: args, env: commands[0].env}
}

func shellWords(words []string) string {
	var quoted []string
	for _, word := range words {
		quoted = append(quoted, "'"+strings.ReplaceAll(word, "'", `'\''`)+"'")
	}
	return strings.Join(quoted, " ")
}

// process leaves out the caller's FRONTD_ variables, which could point frontd at a cache that is already warm.
func (c command) process() *exec.Cmd {
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "FRONTD_")
	})
	cmd := exec.Command(c.args[0], c.args[1:]...)
	cmd.Env = slices.Concat(inherited, c.env)
	return cmd
}

func (c command) run() error {
	_, err := c.measure()
	return err
}

// runAll runs commands in order, until one fails.
func runAll(commands ...command) error {
	for _, c := range commands {
		if err := c.run(); err != nil {
			return err
		}
	}
	return nil
}

// A sample is what one run of a command took.
type sample struct {
	wall time.Duration
	cpu  time.Duration
	peak int64 // resident bytes
}

func (c command) measure() (sample, error) {
	cmd := c.process()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	if c.stdin != "" {
		file, err := os.Open(c.stdin)
		if err != nil {
			return sample{}, err
		}
		defer file.Close()
		cmd.Stdin = file
	}
	if c.stdout != "" {
		file, err := os.Create(c.stdout)
		if err != nil {
			return sample{}, err
		}
		defer file.Close()
		cmd.Stdout = file
	}

	start := time.Now()
	err := cmd.Run()
	wall := time.Since(start)
	if err != nil {
		return sample{}, fmt.Errorf("%.500s: %w\n%.2000s", strings.Join(c.args, " "), err, &stderr)
	}
	if c.silent && stderr.Len() > 0 {
		return sample{}, fmt.Errorf("%.500s said:\n%.2000s", strings.Join(c.args, " "), &stderr)
	}
	state := cmd.ProcessState
	return sample{wall: wall, cpu: state.UserTime() + state.SystemTime(), peak: peakMemory(state)}, nil
}

func peakMemory(state *os.ProcessState) int64 {
	peak := state.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS == "linux" {
		return peak * 1024 // Linux counts in KiB, and macOS in bytes
	}
	return peak
}

// forgetOwnPeak keeps the memory that the benchmark has used out of the next sample. On Linux a child's peak
// starts at its parent's, and proc(5) describes how a process resets its own.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // other systems have no such file
}
