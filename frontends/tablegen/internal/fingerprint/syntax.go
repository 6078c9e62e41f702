package fingerprint

import (
	"slices"
	"strings"
	"weak"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
)

// A syntaxSummary is what the fingerprint needs from one syntax tree, or from all of them.
type syntaxSummary struct {
	digest  Digest
	defsets []string
	// versionedFeatures names what the input uses that some release of LLVM since 14 refuses.
	// To start using one may leave the records alone and still make a tool fail.
	versionedFeatures []string
	// trees has the summary of each tree, in that of them all.
	trees treeSummaries
}

type treeSummaries map[weak.Pointer[syntax.Tree]]*syntaxSummary

// readSyntax reads the trees that are not among the earlier ones.
func readSyntax(v *view.View, earlier treeSummaries) syntaxSummary {
	all := syntaxSummary{trees: treeSummaries{}}
	var s stream
	for _, tree := range v.Trees() {
		v.Spend(len(tree.Nodes) / 8)
		key := weak.Make(tree)
		one := earlier[key]
		if one == nil {
			one = readTree(tree)
		}
		all.trees[key] = one
		s.digest(&one.digest)
		all.defsets = append(all.defsets, one.defsets...)
		all.versionedFeatures = append(all.versionedFeatures, one.versionedFeatures...)
	}
	all.digest = s.cut(0)
	slices.Sort(all.versionedFeatures)
	all.versionedFeatures = slices.Compact(all.versionedFeatures)
	return all
}

func readTree(tree *syntax.Tree) *syntaxSummary {
	const usualNodeBytes = 6
	result := &syntaxSummary{}
	s := stream{buf: make([]byte, 0, usualNodeBytes*len(tree.Nodes))}
	s.texts(tree.Symbols)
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
			result.defsets = append(result.defsets, strings.Clone(tree.TextOf(c.Next(tree))))
		}
		name := versionedFeature(tree, node)
		if name != "" && !slices.Contains(result.versionedFeatures, name) {
			result.versionedFeatures = append(result.versionedFeatures, name)
		}
	}
	result.digest = s.cut(0)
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
