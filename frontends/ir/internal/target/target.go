// Package target names the machines that a module can be compiled for.
package target

import "fmt"

// A Target is a processor and an operating system.
type Target uint8

// The targets. The first is the default on every host, so that a request means the same everywhere.
const (
	X86 Target = iota
	AArch64
)

var descriptions = [...]struct{ name, processor, triple string }{
	X86:     {name: "x86_64-linux", processor: "x86-64", triple: "x86_64-pc-linux-gnu"},
	AArch64: {name: "aarch64-linux", processor: "AArch64", triple: "aarch64-unknown-linux-gnu"},
}

// Named returns the target that --target calls so. An empty name stands for the default.
func Named(name string) (Target, error) {
	switch name {
	case "", X86.String():
		return X86, nil
	case AArch64.String():
		return AArch64, nil
	}
	return X86, fmt.Errorf("the IR has no target %q: there are %v and %v", name, X86, AArch64)
}

// String returns the name that --target takes.
func (t Target) String() string { return descriptions[t].name }

// Processor returns what people call the target's instruction set.
func (t Target) Processor() string { return descriptions[t].processor }

// Triple returns LLVM's name for the target.
func (t Target) Triple() string { return descriptions[t].triple }
