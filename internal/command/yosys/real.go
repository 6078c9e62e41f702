package yosys

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/frontd/frontd/internal/command/exit"
)

const (
	// realVariable names the real Yosys.
	realVariable = "FRONTD_YOSYS"
	// triedVariable lists the programs that a command line has been handed to, after a digest of it. What looks like the real
	// Yosys may be another copy of frontd or a script that starts one, and the two would hand it to each other for ever.
	triedVariable = "FRONTD_YOSYS_TRIED"
)

// handOver gives the whole run to the real Yosys.
func (t *tool) handOver(ctx context.Context, args []string, lacking *unsupportedError) error {
	tried := triedFor(args)
	program, err := t.findReal(tried)
	if err != nil {
		if lacking.place == "" {
			return exit.Usagef("%w, and %w", lacking, err)
		}
		return inputErrorf("%s: %w, and %w", lacking.place, lacking, err)
	}
	programs, err := t.env.Programs()
	if err != nil {
		return err
	}
	environment := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, triedVariable+"=") })
	environment = append(environment, triedVariable+"="+strings.Join(append(tried, program), "\n"))
	if t.stdin == nil {
		err := syscall.Exec(program, append([]string{program}, args...), environment)
		return fmt.Errorf("cannot run %s: %w", program, err)
	}

	// This process has taken the script from standard input, so it stays to give it back.
	ctx, stop := programs.Interruptible(ctx)
	defer stop()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = environment
	cmd.Stdin = bytes.NewReader(t.stdin)
	cmd.Stdout = t.env.Stdout
	cmd.Stderr = t.env.Stderr
	err = programs.Run(cmd)
	if failed, ok := errors.AsType[*exec.ExitError](err); ok && failed.Exited() {
		return &exit.Error{Status: failed.ExitCode()}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", program, err)
	}
	return nil
}

// triedFor returns a digest of the arguments, and then the programs that they have been handed to.
func triedFor(args []string) []string {
	digest := fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(args, "\x00"))))
	if tried := strings.Split(os.Getenv(triedVariable), "\n"); tried[0] == digest {
		return tried
	}
	return []string{digest}
}

func (t *tool) hasReal() bool {
	_, err := t.findReal(nil)
	return err == nil
}

// findReal returns the path of the real Yosys.
func (t *tool) findReal(tried []string) (string, error) {
	isFrontd := func(path string) bool { return sameFile(path, t.env.Executable) || slices.Contains(tried, path) }
	name := os.Getenv(realVariable)
	if strings.Contains(name, "/") {
		if _, err := exec.LookPath(name); err != nil {
			return "", fmt.Errorf("%s names %s, which is not a program", realVariable, name)
		}
		if isFrontd(name) {
			return "", fmt.Errorf("%s names %s, which is frontd too", realVariable, name)
		}
		return name, nil
	}
	if name == "" {
		name = "yosys"
	}
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		path, err := filepath.Abs(filepath.Join(folder, name))
		if err != nil {
			continue
		}
		if _, err := exec.LookPath(path); err == nil && !isFrontd(path) {
			return path, nil
		}
	}
	return "", fmt.Errorf("there is no other %s on PATH to hand it to; install Yosys, or name it in %s", name, realVariable)
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return false
	}
	second, err := os.Stat(b)
	return err == nil && os.SameFile(first, second)
}
