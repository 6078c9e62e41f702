// Package launch is `frontd launch`, which a build puts in front of its commands, as it would ccache.
package launch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/tblgen"
	"github.com/frontd/frontd/internal/sys/progname"
)

const help = `Run a program. A TableGen tool, which is one named *-tblgen, runs only if its result is not remembered.
Any other program is executed as it is. The flags go before PROGRAM, and all that follows is the program's.

To put every TableGen run of a CMake build through frontd:

  cmake -DCMAKE_PROJECT_INCLUDE=$(frontd launch --cmake) ...`

// Command returns the command.
func Command(e *env.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:                "launch [flags] PROGRAM [ARG...]",
		Short:              "Run a build's command, and remember what a TableGen tool writes",
		Long:               help,
		DisableFlagParsing: true,
		RunE:               func(cmd *cobra.Command, args []string) error { return run(cmd, e, args) },
	}
	// These are here for the help.
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Bool("cmake", false, "print the path of a file for CMAKE_PROJECT_INCLUDE")
	flags.Bool("explain", false, "say whether a TableGen tool ran, and why")
	tblgen.AddNativeFlags(flags)
	return cmd
}

func run(cmd *cobra.Command, e *env.Env, args []string) error {
	var flags tblgen.NativeFlags
	rest := args
	for len(rest) > 0 && flags.Take(rest[0]) {
		rest = rest[1:]
	}
	switch {
	case len(rest) == 0:
		return exit.Usagef("launch needs a program, or --cmake")
	case rest[0] == "--" && len(rest) > 1:
		rest = rest[1:]
	case rest[0] == "-h", rest[0] == "--help":
		cmd.SetOut(e.Stdout)
		return cmd.Help()
	case rest[0] == "--cmake" && len(args) > 1:
		return exit.Usagef("--cmake takes no other argument; choose the mode with CMake's -DFRONTD_NATIVE_BY")
	case rest[0] == "--cmake":
		return printCMakeFile(e)
	case strings.HasPrefix(rest[0], "-"):
		return exit.Usagef("launch has no flag %s", rest[0])
	}
	return launch(cmd.Context(), e, flags, rest)
}

func launch(ctx context.Context, e *env.Env, flags tblgen.NativeFlags, commandLine []string) error {
	if progname.IsTblgen(commandLine[0]) {
		return tblgen.RunNative(ctx, e, flags, commandLine[0], commandLine[1:])
	}
	programs, err := e.Programs()
	if err != nil {
		return err
	}
	if programs.Exec == nil {
		return exit.Usagef("%s is not a TableGen tool, and launch cannot become another program here", commandLine[0])
	}
	return fmt.Errorf("cannot run %s: %w", commandLine[0], become(programs, commandLine))
}

// become replaces the process with a program, which it finds and starts as a shell would. It returns only if it fails.
func become(programs env.Programs, commandLine []string) error {
	path, err := exec.LookPath(commandLine[0])
	if err != nil && !errors.Is(err, exec.ErrDot) {
		return errors.Unwrap(err)
	}
	err = programs.Exec(path, commandLine, os.Environ())
	if errors.Is(err, syscall.ENOEXEC) { // a script with no "#!"
		const shell = "/bin/sh"
		return programs.Exec(shell, append([]string{shell, path}, commandLine[1:]...), os.Environ())
	}
	return err
}
