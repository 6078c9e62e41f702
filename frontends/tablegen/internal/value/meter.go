package value

import (
	"github.com/frontd/frontd/frontends/source"
)

// A meter counts the work of filling a store against the limits. Every loop
// whose length the input decides pays for it, so no input can hang a request.
type meter struct {
	limits    *source.Limits
	cancelled <-chan struct{}

	bytes int64 // allocated so far
	fuel  int   // steps until the next look at the limit and at cancelled
	steps int64 // spent, with the fuel
	room  int64 // levels of recursion left
}

// A LimitError is the panic that ends a run which would go past a limit.
type LimitError struct{ Message string }

// Halt is the panic that ends a run which has nothing more to report.
type Halt struct{}

// Limits returns the limits that the store keeps to.
func (m *meter) Limits() *source.Limits { return m.limits }

// Check panics with a LimitError if n is past the limit.
func (m *meter) Check(limit source.Limit, n int64, what string) {
	if n > m.limits.Max(limit) {
		panic(LimitError{m.limits.Exceeded(limit, what)})
	}
}

// Size is the memory that the store holds, in bytes.
func (s *Store) Size() int64 { return s.bytes + s.nodes.size() + s.nameTable.size() }

// Charge counts memory against the limit, before it is allocated.
func (s *Store) Charge(bytes int) {
	s.bytes += int64(bytes)
	s.Check(source.MemoryBytes, s.Size(), "the expansion takes too much memory")
}

// Spend counts steps of work against the limit.
func (m *meter) Spend(steps int) {
	if m.fuel -= steps; m.fuel < 0 {
		m.refuel()
	}
}

func (m *meter) refuel() {
	const tank = 1 << 16
	m.steps -= int64(m.fuel)
	m.Check(source.Steps, m.steps, "evaluation takes too many steps")
	select {
	case <-m.cancelled:
		panic(Halt{})
	default:
	}
	m.fuel = int(min(tank, m.limits.Max(source.Steps)-m.steps))
	m.steps += int64(m.fuel)
}

// Descend counts a level of recursion against the limit. Ascend must follow.
func (m *meter) Descend() {
	if m.room--; m.room < 0 {
		m.TooDeep()
	}
}

// Ascend ends what Descend started.
func (m *meter) Ascend() { m.room++ }

// TooDeep panics with the LimitError for recursion.
func (m *meter) TooDeep() {
	panic(LimitError{m.limits.Exceeded(source.Recursion, "evaluation recurses too deeply")})
}

// Depth returns the levels of recursion in use.
func (m *meter) Depth() int64 { return m.limits.Max(source.Recursion) - m.room }

// SetDepth goes back to an earlier Depth, after a panic.
func (m *meter) SetDepth(depth int64) { m.room = m.limits.Max(source.Recursion) - depth }
