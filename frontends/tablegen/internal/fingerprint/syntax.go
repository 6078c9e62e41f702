package fingerprint

import (
	"maps"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

type tokens struct {
	digest  []byte
	defsets []string
	// novelties names what the input uses that some release of LLVM since 14 refuses.
	// To start using one may leave the records alone and still change a tool's verdict.
	novelties []string
}

func readSyntax(v *view.View) tokens {
	var result tokens
	s, novelties := newStream(), map[string]bool{}
	for _, tree := range v.Trees() {
		v.Work(len(tree.Nodes) / 8)
		s.texts(tree.Symbols)
		s.number(len(tree.Nodes))
		for i := range tree.Nodes {
			id, node := syntax.NodeID(i), &tree.Nodes[i]
			s.number(int(node.Kind)<<8 | int(node.Op))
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
			if name := novelty(tree, node); name != "" {
				novelties[name] = true
			}
		}
	}
	result.digest, result.novelties = s.sum(), slices.Sorted(maps.Keys(novelties))
	return result
}

func novelty(tree *syntax.Tree, node *syntax.Node) string {
	switch node.Kind {
	case syntax.Deftype:
		return "deftype"
	case syntax.Dump:
		return "dump statement"
	case syntax.Named:
		return "named argument"
	case syntax.Operation:
	default:
		return ""
	}
	switch node.Op {
	case bang.GetDagOp, bang.SetDagOp:
		// The tree does not tell them from their former names.
		at := tree.Place(0, node.Start)
		if written := at.Text.String()[at.Offset:]; !strings.HasPrefix(written, "!"+node.Op.String()) {
			return "former " + node.Op.String()
		}
	case bang.Div, bang.Exists, bang.GetDagArg, bang.GetDagName, bang.GetDagOpName, bang.Initialized, bang.Instances,
		bang.ListFlatten, bang.ListRemove, bang.LogTwo, bang.Match, bang.Range, bang.Repr, bang.SetDagArg,
		bang.SetDagName, bang.SetDagOpName, bang.ToLower, bang.ToUpper:
		return node.Op.String()
	}
	return ""
}
