package ir_test

import (
	"flag"
	"testing"

	"github.com/frontd/frontd/frontends/ir/internal/random"
	"github.com/frontd/frontd/internal/frontdtest"
)

var profiled = flag.String("module", "", "a `file` for BenchmarkCompile, instead of random programs")

// BenchmarkCompile is for profiling. The targets are in bench.
func BenchmarkCompile(b *testing.B) {
	text := random.Program(1, 100)
	if *profiled != "" {
		text = frontdtest.ReadFile(b, *profiled)
	}
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		emit(b, text, 1, "obj")
	}
}
