package eval

// A record must stay valid when an edit moves its statement, so it cannot hold a line
// or an offset. It holds a value.Loc: the number of a site, and a node counted from that
// site's first. Each run has its own table of where the sites now are.

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A site is where a top-level statement, or a file, is in this run. A statement
// that is replayed keeps its site's number, so its records move with it.
type site struct {
	inclusion uint32
	first     syntax.NodeID
	lets      letID // the innermost top-level let around it
}

// A letID is an index into Result.lets, or 0.
type letID uint32

// An outerLet is a binding of a top-level let.
type outerLet struct {
	at    value.Loc
	outer letID
}

func (e *evaluator) newSite() uint32 {
	e.result.sites = append(e.result.sites, site{})
	return uint32(len(e.result.sites) - 1)
}

func (e *evaluator) enterSite(number uint32, first syntax.NodeID) {
	e.site = number
	e.first = first
	e.result.sites[number] = site{inclusion: e.inclusion, first: first, lets: e.outerLets}
}

func (r *Result) inclusionOf(at value.Loc) *inclusion {
	return &r.inclusions[r.sites[at.Site].inclusion]
}

// Node returns the node at a place, with its tree.
func (r *Result) Node(at value.Loc) (*syntax.Tree, syntax.NodeID) {
	return r.inclusionOf(at).tree, r.sites[at.Site].first + syntax.NodeID(at.Node)
}

// Span returns where a node starts and ends.
func (r *Result) Span(at value.Loc) (start, end syntax.Place) {
	tree, id := r.Node(at)
	file := r.inclusionOf(at).file
	node := &tree.Nodes[id]
	return tree.Place(file, node.Start), tree.Place(file, node.End)
}

// Order sorts places by the inclusion that they are in, and then by node.
func (r *Result) Order(at value.Loc) uint64 {
	_, id := r.Node(at)
	return uint64(r.sites[at.Site].inclusion)<<32 | uint64(id)
}

// Lets returns an Assigned event for each let that an Enclosed event stands for, outermost first.
func (r *Result) Lets(enclosed value.Event) []value.Event {
	var lets []value.Event
	for _, event := range r.Events(enclosed.Nested) {
		lets = append(lets, event)
	}
	for id := r.sites[enclosed.At.Site].lets; id != 0; id = r.lets[id].outer {
		lets = append(lets, value.Event{Kind: value.Assigned, At: r.lets[id].at})
	}
	slices.Reverse(lets)
	return lets
}
