package value

import (
	"context"

	"github.com/frontd/frontd/frontends/source"
)

// TooDeep starts the message for going past the limit on recursion. It is the argument for Enter.
const TooDeep = "evaluation recurses too deeply"

const (
	tooManySteps  = "evaluation takes too many steps"
	tooMuchMemory = "the expansion takes too much memory"
)

// resetMeter starts the count of steps and of depth again, and keeps that of memory. A maxSteps of 0 leaves the limit as it is.
func (s *Store) resetMeter(ctx context.Context, limits *source.Limits, maxSteps int64) {
	s.Meter = source.NewMeter(ctx, limits, source.MeterOptions{
		TooManySteps:  tooManySteps,
		TooMuchMemory: tooMuchMemory,
		MaxSteps:      maxSteps,
		Bytes:         s.Bytes(),
	})
	s.surcharges = limits.Max(source.Steps) == new(source.Limits).Max(source.Steps)
}

// Surcharge counts further steps for a kind of work that is slower than most, so that the default limit is reached
// within seconds whatever the input does. A limit that a user has set counts none, since its number must keep its meaning.
func (s *Store) Surcharge(steps int) {
	if s.surcharges {
		s.Spend(steps)
	}
}

// Size is the memory that counts against the limit, in bytes.
func (s *Store) Size() int64 { return s.Bytes() + s.nodes.size() + s.nameTable.size() }

// Charge counts memory against the limit, before it is allocated. The two hash tables count too,
// but they are measured and not charged for, since a fork replaces them with tables of another size.
func (s *Store) Charge(bytes int) {
	s.Meter.Charge(bytes)
	s.Check(source.MemoryBytes, s.Size(), tooMuchMemory)
}

// NearLimit reports whether the run has used over half of a limit. A forked store counts its work
// a little differently from a new one, so only a new one can tell whether such a run stays inside.
func (s *Store) NearLimit() bool {
	pastHalf := func(limit source.Limit, used int64) bool { return used > s.Limits().Max(limit)/2 }
	records := max(len(s.defs), len(s.numbers))
	return pastHalf(source.Recursion, s.Deepest()) ||
		pastHalf(source.Steps, s.Steps()) ||
		pastHalf(source.MemoryBytes, s.Size()) ||
		pastHalf(source.Records, int64(records)) ||
		s.isLarge(&s.nameTable, cheapNames) ||
		s.isLarge(&s.nodes, cheapNodes)
}

// A step should take about 10 ns, so that the limit on steps is reached within seconds. Adding to a hash table with millions of
// entries takes far longer, since it waits for memory and the table keeps growing. So entries past these counts cost extra steps.
const (
	cheapNames, stepsPerLateName = 1 << 21, 80
	cheapNodes, stepsPerLateNode = 1 << 22, 48
)

// isLarge reports whether a table has more entries than are cheap. Under a limit that counts no surcharge, all are cheap.
func (s *Store) isLarge(t *table, cheap int) bool {
	return t.count+t.inheritedCount > cheap && s.surcharges
}

// spendOnEntry counts the steps for a new entry in a table. A fork has entries that a new
// store would lack, so it cannot count them rightly: it gives up, as it is NearLimit anyway.
func (s *Store) spendOnEntry(t *table, cheap, steps int) {
	if !s.isLarge(t, cheap) {
		return
	}
	if s.base != nil {
		s.Exceed(source.Steps, tooManySteps)
	}
	s.Surcharge(steps)
}

// CheckLength aborts if a list, range or dag cannot have n elements.
func (s *Store) CheckLength(n int64) { s.Check(source.Elements, n, "the list or range is too long") }

// CheckWidth aborts if a value cannot have n bits.
func (s *Store) CheckWidth(n int64) { s.Check(source.Width, n, "the value has too many bits") }

func (s *Store) checkRecords(count int) {
	s.Check(source.Records, int64(count), "there are too many records")
}

// AbortAtCapacity ends the run at a bound of the data structures, which no flag can raise.
func AbortAtCapacity(message string) {
	source.Abort(&source.LimitError{Limit: source.MemoryBytes, Message: message})
}
