package query

import (
	"slices"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// The values of --graph.
const (
	classGraph   = "classes"
	includeGraph = "includes"
)

func (b *builder) graph(s *pb.TableGenSelectors) func(*text) {
	switch s.GetGraph() {
	case classGraph:
		b.classes(s.GetClasses())
	case includeGraph:
		b.includes()
	default:
		b.Fail(nil, "--graph takes %s or %s, not %q", classGraph, includeGraph, s.GetGraph())
	}
	nodes := b.report.GetNodes()
	return func(t *text) {
		switch {
		case s.GetDot():
			t.dot(s.GetGraph(), nodes)
		case s.GetGraph() == classGraph:
			t.hierarchy(nodes)
		default:
			t.includes(nodes)
		}
	}
}

// classes reports all the classes, or the named ones with their ancestors and descendants.
func (b *builder) classes(names []string) {
	shown := make([]bool, b.ClassCount())
	for _, name := range names {
		focus := b.MustClass(nil, name)
		for _, class := range b.Classes() {
			if !shown[class.ID] {
				shown[class.ID] = class == focus || b.Inherits(&class.Record, focus) || b.Inherits(&focus.Record, class)
			}
		}
	}
	isShown := func(class value.ClassID) bool { return len(names) == 0 || shown[class] }
	for _, class := range b.ClassesByName() {
		if !isShown(class.ID) {
			continue
		}
		node := &pb.TableGenReport_Node{Name: b.ClassName(class.ID)}
		for _, parent := range b.Parents(class.Lineage) {
			if isShown(parent) {
				node.Edges = append(node.Edges, b.ClassName(parent))
			}
		}
		b.report.Nodes = append(b.report.Nodes, node)
	}
}

// includes reports the files that were reached, the input first.
func (b *builder) includes() {
	nodes := map[source.FileID]*pb.TableGenReport_Node{}
	node := func(file source.FileID) *pb.TableGenReport_Node {
		if nodes[file] == nil {
			nodes[file] = &pb.TableGenReport_Node{Name: b.valid(b.Files[file])}
			b.report.Nodes = append(b.report.Nodes, nodes[file])
		}
		return nodes[file]
	}
	node(0)
	for directive, file := range b.Directives() {
		from := node(directive.File)
		to := node(file)
		if !slices.Contains(from.GetEdges(), to.GetName()) {
			from.Edges = append(from.Edges, to.GetName())
		}
	}
}
