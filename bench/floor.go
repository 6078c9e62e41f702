package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"time"
)

// floorRequests is how many requests a run makes in turn, since one is too short to time.
const floorRequests = 200

// floor compares a trivial warm request with an empty Go program.
func (b *bench) floor() ([]comparison, error) {
	request := []string{"tblgen", b.path("trivial.td"), "--null-backend"}
	err := errors.Join(
		os.WriteFile(b.path("empty.go"), []byte("package main\n\nfunc main() {}\n"), 0o600),
		os.WriteFile(b.path("trivial.td"), []byte("def a;\n"), 0o600),
		writeRequests(b.path("requests"), slices.Repeat([][]byte{workRequest(request, b.path("trivial.td"))}, floorRequests)),
	)
	if err != nil {
		return nil, err
	}
	if _, err := b.measure(command{args: []string{"go", "build", "-o", b.path("empty"), b.path("empty.go")}}); err != nil {
		return nil, err
	}
	repeated := func(args ...string) command {
		return b.script(fmt.Sprintf("for i in $(seq %d); do %s; done", floorRequests, quoted(args...)))
	}
	empty := repeated(b.path("empty"))
	s, err := b.measure(empty)
	if err != nil {
		return nil, err
	}
	// The target is twice the empty program's time plus 5 ms, which is this share of its speed.
	share := s.wall.Seconds() / (2*s.wall + floorRequests*5*time.Millisecond).Seconds()

	name := func(from string) string {
		return fmt.Sprintf("the floor: %d warm requests from the %s, beside an empty Go program", floorRequests, from)
	}
	return []comparison{
		{name: name("command line"), reference: empty, frontd: repeated(b.warm(request...).args...), warmUp: true, speedup: math.Ceil(1000*share) / 1000},
		{name: name("Bazel worker"), reference: empty, frontd: b.worker(b.path("requests")), warmUp: true, speedup: 1},
	}, nil
}
