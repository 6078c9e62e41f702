package endpoint

import (
	"strings"
	"testing"
)

// Parsing connects to nothing.
func TestPlainTextIsForLoopbackOrOnRequest(t *testing.T) {
	for address, want := range map[string]Endpoint{
		"unix:/run/d.sock":         {"unix:/run/d.sock", false},
		"localhost:1":              {"passthrough:///localhost:1", false},
		"[::1]:1":                  {"passthrough:///[::1]:1", false},
		"grpcs://127.0.0.1:1":      {"passthrough:///127.0.0.1:1", true},
		"farm.invalid:1":           {"passthrough:///farm.invalid:1", true},
		"localhost.farm.invalid:1": {"passthrough:///localhost.farm.invalid:1", true},
		"dns:///farm.invalid:1":    {"dns:///farm.invalid:1", true},
		"grpcs://farm.invalid/":    {"passthrough:///farm.invalid:443", true},
		"grpc://farm.invalid:1":    {"passthrough:///farm.invalid:1", false},
	} {
		if got, err := Parse(address); got != want || err != nil {
			t.Errorf("%s: got %v, %v", address, got, err)
		}
	}
	for _, address := range []string{"", "of", "https://farm.invalid", "grpc://", "grpc://farm.invalid/path", "grpcs://me:secret@farm.invalid"} {
		if got, err := Parse(address); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got %v, %v", address, got, err)
		}
	}
}
