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

func (a *asker) graph(s *pb.TableGenSelectors) func(*text) {
	switch s.GetGraph() {
	case classGraph:
		a.classes(s.GetClasses())
	case includeGraph:
		a.includes()
	default:
		a.Fail(nil, "--graph takes %s or %s, not %q", classGraph, includeGraph, s.GetGraph())
	}
	nodes := a.report.GetNodes()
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

// classes reports all the classes, or the named ones with their ancestors and heirs.
func (a *asker) classes(names []string) {
	shown := make([]bool, a.ClassCount())
	for _, name := range names {
		focus := a.MustClass(nil, name)
		for _, class := range a.Classes() {
			shown[class.ID] = shown[class.ID] || class == focus || a.Inherits(&class.Record, focus) || a.Inherits(&focus.Record, class)
		}
	}
	isShown := func(class value.ClassID) bool { return len(names) == 0 || shown[class] }
	for _, class := range a.ClassesByName() {
		if !isShown(class.ID) {
			continue
		}
		node := &pb.TableGenReport_Node{Name: a.ClassName(class.ID)}
		for _, parent := range a.Parents(class.Lineage) {
			if isShown(parent) {
				node.Edges = append(node.Edges, a.ClassName(parent))
			}
		}
		a.report.Nodes = append(a.report.Nodes, node)
	}
}

// includes reports the files that were reached, the input first.
func (a *asker) includes() {
	nodes := map[source.FileID]*pb.TableGenReport_Node{}
	node := func(file source.FileID) *pb.TableGenReport_Node {
		if nodes[file] == nil {
			nodes[file] = &pb.TableGenReport_Node{Name: a.valid(a.Files[file])}
			a.report.Nodes = append(a.report.Nodes, nodes[file])
		}
		return nodes[file]
	}
	node(0)
	for directive, file := range a.Directives() {
		if from, to := node(directive.File), node(file); !slices.Contains(from.GetEdges(), to.GetName()) {
			from.Edges = append(from.Edges, to.GetName())
		}
	}
}
