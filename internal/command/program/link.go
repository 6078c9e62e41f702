package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// isForC reports whether an input goes to the C compiler as it is. Any other is a module.
func isForC(input string) bool {
	return slices.Contains([]string{".c", ".s", ".S", ".o", ".a", ".so"}, filepath.Ext(input))
}

// hostTarget returns this machine's name as --target would give it.
func hostTarget() string {
	architectures := map[string]string{"amd64": "x86_64", "arm64": "aarch64"}
	return cmp.Or(architectures[runtime.GOARCH], runtime.GOARCH) + "-" + runtime.GOOS
}

// options returns the modules' options. A program is for this machine unless they name another.
func (b *Builder) options() (*frontdv1.IrOptions, error) {
	message, err := b.flags.Options(Language)
	if err != nil {
		return nil, err
	}
	options := message.(*frontdv1.IrOptions)
	options.Target = cmp.Or(options.GetTarget(), hostTarget())
	return options, nil
}

// build returns the program that the inputs make.
func (b *Builder) build(ctx context.Context, inputs []string) (image []byte, err error) {
	programs, err := b.env.Programs()
	if err != nil {
		return nil, err
	}
	options, err := b.options()
	if err != nil {
		return nil, err
	}
	modules := slices.DeleteFunc(slices.Clone(inputs), isForC)
	objects, entry, err := b.compileModules(ctx, modules)
	if err != nil {
		return nil, err
	}
	if entry == nil && len(modules) == len(inputs) && !b.HasLinkerFlags() {
		return nil, &exit.Error{Status: exit.Input, Err: fmt.Errorf("there is no function 'main' in %s", strings.Join(modules, ", "))}
	}

	ctx, stop := programs.Interruptible(ctx)
	defer stop()
	dir, err := os.MkdirTemp("", "frontd-link")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	l := &linker{env: b.env, programs: programs, dir: dir, target: options.GetTarget()}
	if entry != nil && !followsC(entry) {
		start, err := b.compileStart(ctx, entry, options.GetTarget())
		if err != nil {
			return nil, err
		}
		l.addObject("start", start)
		l.args = append(l.args, "-Wl,--wrap=main")
	}
	// The inputs keep their order, on which it depends what an archive contributes.
	for _, input := range inputs {
		if isForC(input) {
			l.args = append(l.args, input)
			continue
		}
		l.addObject(stem(input), objects[0].Outputs[0])
		objects = objects[1:]
	}
	for _, folder := range b.libraryDirs {
		l.args = append(l.args, "-L"+folder)
	}
	for _, library := range b.libraries {
		l.args = append(l.args, "-l"+library)
	}
	if options.GetDebugInfo() {
		l.args = append(l.args, "-g")
	}
	return l.link(ctx)
}

// A linker is one run of the C compiler.
type linker struct {
	env      *env.Env
	programs env.Programs
	dir      string // for the objects and the program
	target   string

	objects map[string]client.Output // by their paths
	args    []string
}

// addObject gives the object a file that is named after its module, since the linker's messages will name it.
func (l *linker) addObject(name string, object client.Output) {
	if l.objects == nil {
		l.objects = map[string]client.Output{}
	}
	path := filepath.Join(l.dir, strconv.Itoa(len(l.objects))+"-"+name+".o")
	l.objects[path] = object
	l.args = append(l.args, path)
}

func (l *linker) link(ctx context.Context) (image []byte, err error) {
	compiler, err := cCompiler(l.target)
	if err != nil {
		return nil, err
	}
	for path, object := range l.objects {
		if err := os.WriteFile(path, object.Bytes(), 0o600); err != nil {
			return nil, err
		}
	}
	output := filepath.Join(l.dir, "program")
	cmd := exec.CommandContext(ctx, compiler[0], slices.Concat(compiler[1:], l.args, []string{"-lm", "-o", output})...)
	cmd.Dir = l.programs.Dir
	cmd.Stdout = l.env.Stderr // standard output is the program's
	cmd.Stderr = l.env.Stderr
	err = l.programs.Run(cmd)
	if failure, ok := errors.AsType[*exec.ExitError](err); ok && failure.Exited() {
		return nil, &exit.Error{Status: exit.Input, Err: fmt.Errorf("%s could not link the program", compiler[0])}
	}
	if err != nil {
		return nil, fmt.Errorf("running %s: %w", compiler[0], err)
	}
	image, err = os.ReadFile(output)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s wrote no program", compiler[0])
	}
	return image, err
}

// cCompiler returns the command that links programs for a target, with any arguments that FRONTD_CC gives it.
func cCompiler(target string) ([]string, error) {
	command := strings.Fields(os.Getenv("FRONTD_CC"))
	switch {
	case len(command) > 0:
	case target == hostTarget():
		command = []string{"cc"}
	default:
		command = []string{target + "-gnu-gcc"}
	}
	if _, err := exec.LookPath(command[0]); err != nil {
		return nil, fmt.Errorf("linking needs a C compiler, and there is no %s: install one, or name it with FRONTD_CC", command[0])
	}
	return command, nil
}
