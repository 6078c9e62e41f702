// Package program builds programs from the IR: it is `frontd run`, and `frontd compile` with several modules or --emit exe.
//
// Each module is a request of its own, so the modules are compiled in parallel and cached one by one.
// The daemon runs no program, so the objects are linked here, by the system's C compiler.
package program

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/request"
	"github.com/frontd/frontd/internal/sys/outfile"
)

// Language is the IR's name.
const Language = "ir"

// Executable is the kind of output that is a linked program.
const Executable = "exe"

// A Builder compiles and links modules.
type Builder struct {
	env   *env.Env
	flags *request.Flags

	libraries, libraryDirs []string
}

// NewBuilder defines the linker's flags. The others say how to compile each module.
func NewBuilder(e *env.Env, set *pflag.FlagSet, flags *request.Flags) *Builder {
	b := &Builder{env: e, flags: flags}
	set.StringArrayVarP(&b.libraries, "library", "l", nil, "link a program with this `library` (IR)")
	set.StringArrayVarP(&b.libraryDirs, "library-dir", "L", nil, "search this `folder` for libraries (IR)")
	return b
}

// HasLinkerFlags reports whether the command line has one.
func (b *Builder) HasLinkerFlags() bool { return len(b.libraries)+len(b.libraryDirs) > 0 }

var extensions = map[string]string{"obj": ".o", "asm": ".s", "llvm": ".ll", "dot": ".dot"}

// CompileEach writes one output for each module into a folder, or none if a module has an error.
// Call compiles a module to the kind of output that emit names.
func (b *Builder) CompileEach(ctx context.Context, modules []string, emit string, call request.Call, to request.Destination) error {
	names := make([]string, len(modules))
	moduleOf := map[string]string{}
	for i, module := range modules {
		names[i] = stem(module) + extensions[emit]
		if other, taken := moduleOf[names[i]]; taken {
			return exit.Usagef("%s and %s would both be written to %s", other, module, names[i])
		}
		moduleOf[names[i]] = module
	}
	results, err := b.flags.PerformEach(ctx, modules, call)
	if err != nil {
		return err
	}
	outputs := make([]client.Output, len(results))
	for i, result := range results {
		outputs[i] = result.Outputs[0]
		outputs[i].Name = names[i]
	}
	return to.Write(b.env, outputs)
}

// stem returns an input's name with no folder and no extension.
func stem(input string) string {
	if input == "-" {
		return "stdin"
	}
	return strings.TrimSuffix(filepath.Base(input), filepath.Ext(input))
}

// WriteExecutable links the inputs into a program at a path.
func (b *Builder) WriteExecutable(ctx context.Context, inputs []string, path string) error {
	if path == "-" {
		return exit.Usagef("name the program with -o")
	}
	image, err := b.build(ctx, inputs)
	if err != nil {
		return err
	}
	return b.env.Files.Write(outfile.File{Path: path, Content: outfile.Pieces{image}, Executable: true})
}
