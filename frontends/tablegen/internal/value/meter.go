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
	room  int64 // levels of recursion left before half of the limit

	deep bool // recursion has gone past that half
	wary bool // the run ends once it is strained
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
	if m.wary && m.steps > m.half(source.Steps) {
		panic(LimitError{})
	}
	select {
	case <-m.cancelled:
		panic(Halt{})
	default:
	}
	m.fuel = int(min(tank, m.limits.Max(source.Steps)-m.steps))
	m.steps += int64(m.fuel)
}

// Steps returns how many have been spent.
func (m *meter) Steps() int64 { return m.steps - int64(m.fuel) }

func (m *meter) half(limit source.Limit) int64 { return m.limits.Max(limit) / 2 }

// Strained reports whether the run has used over half of a limit. A forked store counts its work
// a little differently from a new one, so only a new one can tell whether such a run stays inside.
func (s *Store) Strained() bool {
	return s.deep || s.Steps() > s.half(source.Steps) || s.Size() > s.half(source.MemoryBytes) ||
		int64(max(len(s.defs), len(s.numbers))) > s.half(source.Records)
}

// Descend counts a level of recursion against the limit. Ascend must follow.
func (m *meter) Descend() {
	if m.room--; m.room < 0 {
		m.deepen()
	}
}

func (m *meter) deepen() {
	if m.deep = true; m.Depth() > m.limits.Max(source.Recursion) {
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
func (m *meter) Depth() int64 { return m.half(source.Recursion) - m.room }

// SetDepth goes back to an earlier Depth, after a panic.
func (m *meter) SetDepth(depth int64) { m.room = m.half(source.Recursion) - depth }
