package opt

// This pass lets a loop carry in a register what it keeps loading from one location and storing there:
//
//	b0:  goto b1()                              b0:     first = load p; goto b1(first)
//	b1:  x = load p; y = add x 1        =>      b1(x):  y = add x 1
//	     store p y; if ... goto b1()                    if ... goto b1(y)
//	b2:  ...                                    b2:     store p y; ...
//
// No other store in the loop may overlap the location. If a load may, the stores stay where they are, and only the
// loads go. They also stay if the loop might have ended with no store: another thread may be writing there then.
//
// The pass itself only sends the accesses to a new slot, which the promote pass then turns into parameters.

import (
	"slices"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/types"
)

// A carrier holds the tables of the pass.
type carrier struct {
	*hoister
	carried []carriedLocation // of the current loop
	oldest  ssa.Value         // the first value that the pass has added
}

type carriedLocation struct {
	footprint
	alwaysAccessed, alwaysStored bool // in a block that always runs
	isLoaded                     bool
	isAliased                    bool // a load of another location may overlap it
	slot                         ssa.Value
	storesAtExits                bool
}

// Each location takes a register, and a store at each exit.
const (
	maxCarried      = 6
	maxStoringExits = 4
)

// run expects the hoister to have run.
func (c *carrier) run() {
	c.oldest = ssa.Value(len(c.Insts))
	blocks := len(c.Blocks)
	for i := range c.Loops {
		loop := &c.Loops[i]
		if loop.HasSideEntry || loop.Height > maxLoopHeight {
			continue
		}
		c.survey.take(c.Editor, c.aliasAnalysis, loop)
		if c.survey.hasEffects || !c.findCandidates(loop) {
			continue
		}
		c.examineAccesses(loop)
		if c.choose(loop) {
			c.redirectAccesses(loop)
			c.storeAtExits()
		}
	}
	if len(c.Blocks) > blocks {
		c.Order()
	}
}

// findCandidates lists the invariant locations that the loop stores to and that no other store overlaps. It reports whether there are any.
func (c *carrier) findCandidates(loop *ssa.Loop) bool {
	c.carried = c.carried[:0]
	stores := c.survey.stores
	for i := range stores {
		written := &stores[i]
		if written.base >= c.oldest || written.typ.IsAggregate() || !c.isOutside(written.base, loop) || c.find(written.location) != nil {
			continue
		}
		overlaps := func(other footprint) bool { return other.location != written.location && c.mayOverlap(written, &other) }
		if len(c.carried) < maxCarried && !slices.ContainsFunc(stores, overlaps) {
			c.carried = append(c.carried, carriedLocation{footprint: *written})
		}
	}
	return len(c.carried) > 0
}

func (c *carrier) find(l location) *carriedLocation {
	for i := range c.carried {
		if c.carried[i].location == l {
			return &c.carried[i]
		}
	}
	return nil
}

func (c *carrier) examineAccesses(loop *ssa.Loop) {
	for id := loop.Header; id <= loop.Last; id++ {
		for _, v := range c.Blocks[id].Code {
			in := &c.Insts[v]
			if in.Op != op.Load && in.Op != op.Store {
				continue
			}
			accessed := c.footprintOf(in)
			for i := range c.carried {
				l := &c.carried[i]
				if l.location != accessed.location {
					l.isAliased = l.isAliased || c.mayOverlap(&l.footprint, &accessed)
					continue
				}
				always := c.survey.alwaysRuns(c.Editor, loop, id)
				l.alwaysAccessed = l.alwaysAccessed || always
				l.alwaysStored = l.alwaysStored || always && in.Op == op.Store
				l.isLoaded = l.isLoaded || in.Op == op.Load
			}
		}
	}
}

// choose keeps the locations that are safe and worth carrying, and loads each into its slot. It reports whether there are any.
func (c *carrier) choose(loop *ssa.Loop) bool {
	exits := len(c.survey.exits)
	preheader := entryOf(c.Editor, loop).From
	c.At = c.Blocks[preheader].EndAt
	kept := c.carried[:0]
	for _, l := range c.carried {
		cannotFault := l.alwaysAccessed || isInObject(c.Editor, l.location)
		l.storesAtExits = !l.isAliased && (l.alwaysStored || l.isSealed) && exits > 0 && exits <= maxStoringExits
		if !cannotFault || !l.isLoaded && !l.storesAtExits {
			continue
		}
		l.slot = c.NewSlot(ssa.Slot{Size: 8, Align: 8})
		first := c.Append(preheader, op.Load, l.typ, c.addressIn(preheader, l.location))
		c.Append(preheader, op.Store, types.Void, l.slot, first)
		kept = append(kept, l)
	}
	c.carried = kept
	return len(kept) > 0
}

func (c *carrier) addressIn(b ssa.BlockID, l location) ssa.Value {
	return c.Append(b, op.Add, types.I64, l.base, c.Const(types.I64, uint64(l.offset)))
}

func (c *carrier) redirectAccesses(loop *ssa.Loop) {
	for id := loop.Header; id <= loop.Last; id++ {
		for _, v := range c.Blocks[id].Code {
			c.Pending = append(c.Pending, v)
			in := c.Insts[v]
			if in.Op != op.Load && in.Op != op.Store {
				continue
			}
			switch l := c.find(locationOf(c.Editor, &in)); {
			case l == nil:
			case in.Op == op.Load, l.storesAtExits:
				c.Insts[v].Args[0] = l.slot
			default:
				c.Emit(op.Store, types.Void, l.slot, in.Args[1])
			}
		}
		c.Flush(id)
	}
}

func (c *carrier) storeAtExits() {
	c.carried = slices.DeleteFunc(c.carried, func(l carriedLocation) bool { return !l.storesAtExits })
	if len(c.carried) == 0 {
		return
	}
	for _, exit := range c.survey.exits {
		c.At = c.Blocks[exit.From].EndAt
		b := c.SplitEdge(exit)
		for _, l := range c.carried {
			last := c.Append(b, op.Load, l.typ, l.slot)
			c.Append(b, op.Store, types.Void, c.addressIn(b, l.location), last)
		}
	}
}
