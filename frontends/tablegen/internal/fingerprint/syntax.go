package fingerprint

import (
	"maps"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// A syntaxSummary is what the fingerprint needs from the syntax trees.
type syntaxSummary struct {
	digest  []byte
	defsets []string
	// versionedFeatures names what the input uses that some release of LLVM since 14 refuses.
	// To start using one may leave the records alone and still make a tool fail.
	versionedFeatures []string
}

func readSyntax(v *view.View) syntaxSummary {
	var result syntaxSummary
	s := newStream()
	versionedFeatures := map[string]bool{}
	for _, tree := range v.Trees() {
		v.Spend(len(tree.Nodes) / 8)
		s.texts(tree.Symbols)
		s.number(len(tree.Nodes))
		for i := range tree.Nodes {
			id := syntax.NodeID(i)
			node := &tree.Nodes[i]
			s.number(int(node.Mode)<<16 | int(node.Kind)<<8 | int(node.Op))
			s.flag(node.Flag)
			s.number(int(node.Symbol()))
			s.number(tree.Descendants(id))
			switch node.Kind {
			case syntax.Int:
				s.number(int(tree.Int(id)))
			case syntax.Defset:
				c := tree.Children(id)
				c.Next(tree) // the type
				result.defsets = append(result.defsets, tree.TextOf(c.Next(tree)))
			}
			if name := versionedFeature(tree, node); name != "" {
				versionedFeatures[name] = true
			}
		}
	}
	result.digest = s.sum()
	result.versionedFeatures = slices.Sorted(maps.Keys(versionedFeatures))
	return result
}

// versionedFeature returns the name of what a node uses that some release of LLVM refuses, or "".
func versionedFeature(tree *syntax.Tree, node *syntax.Node) string {
	switch node.Kind {
	case syntax.Deftype:
		return "deftype"
	case syntax.Dump:
		return "dump statement"
	case syntax.Named:
		return "named argument"
	case syntax.Binding:
		return node.Mode.String()
	case syntax.Operation:
		return versionedOperator(tree, node)
	}
	return ""
}

func versionedOperator(tree *syntax.Tree, node *syntax.Node) string {
	switch node.Op {
	case bang.GetDagOp, bang.SetDagOp:
		// The tree does not tell them from their former names.
		at := tree.Place(0, node.Start)
		if written := at.Text.String()[at.Offset:]; !strings.HasPrefix(written, "!"+node.Op.String()) {
			return "former " + node.Op.String()
		}
	case bang.Div, bang.Exists, bang.GetDagArg, bang.GetDagName, bang.GetDagOpName, bang.Initialized, bang.Instances,
		bang.ListFlatten, bang.ListRemove, bang.LogTwo, bang.Match, bang.Range, bang.Repr, bang.SetDagArg,
		bang.SetDagName, bang.SetDagOpName, bang.Sort, bang.Switch, bang.ToLower, bang.ToUpper:
		return node.Op.String()
	}
	return ""
}
