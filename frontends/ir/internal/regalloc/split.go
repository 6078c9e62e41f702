package regalloc

// A web that is spilled as a whole may be the busiest of one loop, while another has a register there that it hardly
// uses. This step splits such ranges at the loop: inside, the first web borrows the register, and the second lives in
// the frame. The edges into the loop and out of it move both, which Transfers tells the code generator.
//
// Only innermost loops are tried. Each is a region: an interval of blocks, and so of positions, that overlaps no other.
// A piece is a web's part in a region, where that has a location of its own.

import (
	"cmp"
	"slices"
	"sort"

	"github.com/frontd/frontd/frontends/ir/internal/ssa"
)

type region struct {
	first, last ssa.BlockID
	span
	holders []ssa.Value // the webs that have a register somewhere in it
	pieces  []piece
}

type piece struct {
	web      ssa.Value
	location Location
}

// A mention is a definition or a use, which would take a store or a load if the value were spilled.
type mention struct {
	value   ssa.Value
	block   ssa.BlockID
	isWrite bool
}

// A localUse is what a web does in the region that is being split.
type localUse struct {
	region    int32 // one more than that region's index; with any other, the rest is out of date
	weight    float32
	isWritten bool
}

// A splitter holds the tables for splitting.
type splitter struct {
	regions   []region
	regionOf  []int32    // by block: one more than its region's index, or 0
	locals    []localUse // by web
	clobbered occupancy
	borrowers []ssa.Value
}

const (
	// maxBorrowers bounds the webs that are tried in one region, each of which is compared with all its holders.
	maxBorrowers = 12
	// maxEvicted bounds the webs that give way to one, and so a region's pieces.
	maxEvicted = 8
	// entriesPerRound is how often a loop is taken to be entered, or left, for each time that it goes round.
	entriesPerRound = 0.25
)

func (a *Allocator) split(m Machine) {
	s := &a.splitter
	s.regions = s.regions[:0]
	if a.unassigned == 0 {
		return
	}
	a.findRegions()
	if len(s.regions) == 0 {
		return
	}
	a.findHolders()
	s.locals = ssa.Zeroed(s.locals, len(a.values))
	s.clobbered.reset(a.lastPosition())
	for _, c := range a.clobbers {
		s.clobbered.take(span{c.at, c.at}, c.mask)
	}
	for i := range s.regions {
		a.weighIn(int32(i))
		for _, web := range s.borrowers {
			a.lendRegister(int32(i), web, m)
		}
	}
}

// findRegions finds the innermost loops in which a spilled value is mentioned.
func (a *Allocator) findRegions() {
	s := &a.splitter
	s.regionOf = ssa.Zeroed(s.regionOf, len(a.blocks))
	nextHeader := ssa.BlockID(len(a.blocks))
	for header := nextHeader - 1; header > 0; header-- {
		if !a.graph.IsLoopHeader(header) || a.blocks[header].depth == 0 {
			continue
		}
		preds := a.graph.Preds(header)
		last := preds[len(preds)-1].From
		isSpilled := func(m mention) bool { return a.registerOf(m.value) == 0 }
		if last < nextHeader && slices.ContainsFunc(a.mentionsIn(header, last), isSpilled) {
			s.regions = append(s.regions, region{first: header, last: last, span: span{a.blocks[header].from, a.blocks[last].to}})
		}
		nextHeader = header
	}
	slices.Reverse(s.regions)
	for i, r := range s.regions {
		for b := r.first; b <= r.last; b++ {
			s.regionOf[b] = int32(i) + 1
		}
	}
}

func (a *Allocator) mentionsIn(first, last ssa.BlockID) []mention {
	from := sort.Search(len(a.mentions), func(i int) bool { return a.mentions[i].block >= first })
	to := sort.Search(len(a.mentions), func(i int) bool { return a.mentions[i].block > last })
	return a.mentions[from:to]
}

func (a *Allocator) findHolders() {
	regions := a.splitter.regions
	for _, v := range a.defined {
		web := &a.values[v]
		if web.web != v || !web.location.isRegister() {
			continue
		}
		for _, s := range web.spans {
			i := sort.Search(len(regions), func(i int) bool { return regions[i].to >= s.from })
			for ; i < len(regions) && regions[i].from <= s.to; i++ {
				if r := &regions[i]; len(r.holders) == 0 || r.holders[len(r.holders)-1] != v {
					r.holders = append(r.holders, v)
				}
			}
		}
	}
}

// localUseOf returns a web's entry for a region.
func (s *splitter) localUseOf(web ssa.Value, region int32) *localUse {
	local := &s.locals[web]
	if local.region != region+1 {
		*local = localUse{region: region + 1}
	}
	return local
}

// weighIn finds what each web does in a region, and lists the spilled ones that do the most as borrowers.
func (a *Allocator) weighIn(index int32) {
	s := &a.splitter
	r := &s.regions[index]
	s.borrowers = s.borrowers[:0]
	for _, m := range a.mentionsIn(r.first, r.last) {
		web := a.root(m.value)
		local := s.localUseOf(web, index)
		if local.weight == 0 && !a.values[web].location.isRegister() {
			s.borrowers = append(s.borrowers, web)
		}
		local.weight += a.blocks[m.block].frequency * a.values[web].share()
		local.isWritten = local.isWritten || m.isWrite
	}
	slices.SortStableFunc(s.borrowers, func(x, y ssa.Value) int { return cmp.Compare(s.locals[y].weight, s.locals[x].weight) })
	s.borrowers = s.borrowers[:min(len(s.borrowers), maxBorrowers)]
}

// spansIn returns those of a web's spans that meet a region. The first and the last may reach beyond it.
func (a *Allocator) spansIn(web ssa.Value, r *region) []span {
	spans := a.values[web].spans
	from := sort.Search(len(spans), func(i int) bool { return spans[i].to >= r.from })
	to := sort.Search(len(spans), func(i int) bool { return spans[i].from > r.to })
	return spans[from:to]
}

// clippedSpans is spansIn with nothing beyond the region.
func (a *Allocator) clippedSpans(web ssa.Value, r *region) []span {
	spans := a.spansIn(web, r)
	clipped := append(a.liveness.allocSpans(len(spans)), spans...)
	for i, s := range clipped {
		clipped[i] = span{max(s.from, r.from), min(s.to, r.to)}
	}
	return clipped
}

// borderCost returns what the moves cost that a piece needs at the borders of its region.
func (a *Allocator) borderCost(web ssa.Value, r *region) float32 {
	spans := a.values[web].spans
	if r.from <= spans[0].from && spans[len(spans)-1].to <= r.to {
		return 0
	}
	return 2 * entriesPerRound * a.blocks[r.first].frequency * a.values[web].share()
}

// lendRegister gives a spilled web a register in a region, if that saves more than it costs the webs that must give it up.
func (a *Allocator) lendRegister(index int32, web ssa.Value, m Machine) {
	s := &a.splitter
	r := &s.regions[index]
	spans := a.clippedSpans(web, r)
	allowed := m.registersFor(&a.values[web])
	for _, part := range spans {
		allowed = s.clobbered.free(part, allowed)
	}
	if allowed == 0 || len(spans) == 0 {
		return
	}

	var costs [FirstSpill]float32
	var evicted [FirstSpill]int
	for register := range (allowed &^ m.CalleeSaved).All {
		costs[register] = a.saveCost(spans)
	}
	for _, holder := range r.holders {
		if l := a.locationIn(holder, r); l.isRegister() && overlap(spans, a.spansIn(holder, r)) {
			costs[l] += s.localUseOf(holder, index).weight + a.borderCost(holder, r)
			evicted[l]++
		}
	}
	best := allowed.lowest()
	for register := range allowed.All {
		if costs[register] < costs[best] {
			best = register
		}
	}
	if costs[best]+a.borderCost(web, r) >= s.locals[web].weight || evicted[best] > maxEvicted {
		return
	}

	taken := Mask(1) << best
	for _, holder := range r.holders {
		if a.locationIn(holder, r) == best && overlap(spans, a.spansIn(holder, r)) {
			a.setSaved(a.clippedSpans(holder, r), taken, false)
			a.setPiece(holder, r, a.spill(&a.values[holder]))
		}
	}
	a.setSaved(spans, taken&^m.CalleeSaved, true)
	a.setPiece(web, r, best)
	a.values[web].hasWrittenPiece = a.values[web].hasWrittenPiece || s.locals[web].isWritten
	a.Used |= taken
	r.holders = append(r.holders, web)
}

func (a *Allocator) setPiece(web ssa.Value, r *region, l Location) {
	a.values[web].isSplit = true
	r.pieces = slices.DeleteFunc(r.pieces, func(p piece) bool { return p.web == web })
	r.pieces = append(r.pieces, piece{web: web, location: l})
}

// locationIn returns where a web is in a region, or outside all if that is nil.
func (a *Allocator) locationIn(web ssa.Value, r *region) Location {
	if r != nil && a.values[web].isSplit {
		for _, p := range r.pieces {
			if p.web == web {
				return p.location
			}
		}
	}
	return a.values[web].location
}

func (a *Allocator) regionOf(b ssa.BlockID) *region {
	s := &a.splitter
	if len(s.regions) == 0 || s.regionOf[b] == 0 {
		return nil
	}
	return &s.regions[s.regionOf[b]-1]
}

// A Transfer is a move that an edge must make for a value which is not among its arguments.
type Transfer struct {
	Value    ssa.Value
	To, From Location // From is Nowhere for a value that is to be made again
}

// Transfers returns those of an edge from the block that was last entered. They last until it is asked again. Params are the target's.
func (a *Allocator) Transfers(to ssa.BlockID, params []ssa.Value) []Transfer {
	left, entered := a.regionOf(a.current), a.regionOf(to)
	if left == entered {
		return nil
	}
	a.transfers = a.transfers[:0]
	start := []span{{a.blocks[to].from, a.blocks[to].from}}
	for _, r := range [...]*region{left, entered} {
		if r == nil {
			continue
		}
		for _, p := range r.pieces {
			web := &a.values[p.web]
			t := Transfer{Value: p.web, To: a.locationIn(p.web, entered), From: a.locationIn(p.web, left)}
			isParam := func(param ssa.Value) bool { return a.root(param) == p.web }
			isStillInFrame := t.To == web.location && t.To >= FirstSpill && !web.hasWrittenPiece
			if t.To == t.From || t.To == Nowhere || isStillInFrame || slices.Contains(a.transfers, t) {
				continue
			}
			if overlap(web.spans, start) && !slices.ContainsFunc(params, isParam) {
				a.transfers = append(a.transfers, t)
			}
		}
	}
	return a.transfers
}
