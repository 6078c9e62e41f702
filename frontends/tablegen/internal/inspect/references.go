package inspect

import (
	"slices"

	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// labels returns the nodes that stand for the definitions of some symbols.
func (in *inspector) labels(symbols []symbol) (labels []node) {
	for _, s := range symbols {
		for _, declaration := range in.declarations(s) {
			labels = append(labels, declaration.label())
		}
	}
	return labels
}

func spansOf(nodes []node) *pb.EditorAnswer {
	answer := &pb.EditorAnswer{}
	for _, n := range nodes {
		answer.Spans = append(answer.Spans, n.token().Span())
	}
	return answer
}

func (in *inspector) definition() *pb.EditorAnswer {
	_, _, symbols := in.subject()
	return spansOf(in.labels(symbols))
}

// references lists the names that mean what the one at the cursor does. Those of a defm are the uses of the defs that it makes.
func (in *inspector) references(withDefinitions bool) *pb.EditorAnswer {
	_, _, symbols := in.subject()
	definitions := in.labels(symbols)
	wanted := map[symbol]bool{}
	names := map[string]bool{}
	for _, s := range symbols {
		wanted[s] = true
		switch s.space {
		case makerSpace:
			for _, def := range in.defsMadeBy(s.declaration) {
				wanted[symbol{space: valueSpace, name: in.records.NameOf(def)}] = true
				names[in.records.NameOf(def)] = true
			}
		case includeSpace:
			for name, f := range in.byName {
				names[name] = f == s.declaration.file
			}
		case localSpace, fieldSpace:
			names[s.declaration.name().text()] = true
		default:
			names[s.name] = true
		}
	}

	var found []node
	if withDefinitions {
		found = slices.Clone(definitions)
	}
	for _, f := range in.files {
		for _, n := range in.namesIn(f, names) {
			if !slices.Contains(definitions, n) && slices.ContainsFunc(in.meaning(n), func(s symbol) bool { return wanted[s] }) {
				found = append(found, n)
			}
		}
	}
	return spansOf(found)
}

// namesIn returns the nodes of a file that have one of some names.
func (in *inspector) namesIn(f *file, names map[string]bool) (nodes []node) {
	isWanted := make([]bool, len(f.Symbols))
	for i, text := range f.Symbols {
		isWanted[i] = names[text]
	}
	if !slices.Contains(isWanted, true) {
		return nil
	}
	in.Spend(len(f.Nodes))
	for id := range syntax.NodeID(len(f.Nodes)) {
		// Any node has a symbol's number, but it means something only in a name.
		if symbol := int(f.Nodes[id].Symbol()); symbol < len(isWanted) && isWanted[symbol] && isName(f.node(id)) {
			nodes = append(nodes, f.node(id))
		}
	}
	return nodes
}
