package ir_test

import (
	"flag"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomir"
)

var profiled = flag.String("module", "", "a `file` for BenchmarkCompile, instead of random programs")

// BenchmarkCompile is for profiling. The targets are in bench.
func BenchmarkCompile(b *testing.B) {
	text := randomir.Program(1, 100)
	if *profiled != "" {
		text = frontdtest.ReadFile(b, *profiled)
	}
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		emit(b, text, 1, "obj")
	}
}
