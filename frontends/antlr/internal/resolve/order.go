package resolve

// A grammar that imports a vocabulary has to be resolved after the grammars that export it. Otherwise it would read
// the vocabulary's file as an earlier run has left it, and number its tokens differently from the code that this run
// writes. So the inputs are put in that order, and so are the classes within each input. A subgrammar imports its
// supergrammar's vocabulary, which orders those two as well. Only a vocabulary that no input exports is read from a file.

import (
	"fmt"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/source"
)

// A vocabularyUse is what the options of a class say of its vocabulary.
type vocabularyUse struct {
	class
	imported syntax.Token // absent if it starts from none
	exported string       // the vocabulary that it adds its tokens to
}

// usesIn returns one for each class of a file.
func (f classIndex) usesIn(s *grammar.Source) (uses []vocabularyUse) {
	for i, written := range s.Classes {
		c := class{Class: written, source: s}
		use := vocabularyUse{class: c, exported: c.exportName()}
		if imported := f.importOf(c); imported.Text != use.exported {
			use.imported = imported
		}
		if i > 0 && !use.imported.Present() && !c.Option("exportVocab").Present() {
			use.exported = uses[0].exported
		}
		uses = append(uses, use)
	}
	return uses
}

// outsideImports returns the uses of a file whose vocabulary has to come from another file.
func outsideImports(uses []vocabularyUse) (outside []vocabularyUse) {
	known := map[string]bool{}
	for _, use := range uses {
		known[use.exported] = true
	}
	for _, use := range uses {
		if use.imported.Present() && !known[use.imported.Text] {
			outside = append(outside, use)
		}
		known[use.exportName()] = true // within its file, a shared vocabulary also goes by the name of each class
	}
	return outside
}

// A dependency is a reason why a class or a file has to wait for another.
type dependency struct {
	on     int // the other's index
	at     grammar.Place
	reason string
}

func (use vocabularyUse) importFrom(index int) dependency {
	reason := fmt.Sprintf("%s imports %s", use.Name.Text, use.imported.Text)
	return dependency{on: index, at: use.source.Place(use.imported.Start), reason: reason}
}

func (use vocabularyUse) shareWith(index int) dependency {
	reason := fmt.Sprintf("%s shares %s with an earlier grammar", use.Name.Text, use.exported)
	return dependency{on: index, at: use.source.Place(use.Name.Start), reason: reason}
}

// inputOrder returns the indices of the inputs, with each after those that it imports from. It returns nil for a cycle.
func (r *resolver) inputOrder(inputs []*grammar.Source) []int {
	uses := make([][]vocabularyUse, len(inputs))
	exporter := map[string]int{}
	for i, input := range inputs {
		uses[i] = r.classes.usesIn(input)
		for _, use := range uses[i] {
			exporter[use.exported] = i
		}
	}
	dependencies := make([][]dependency, len(inputs))
	for i := range inputs {
		for _, use := range outsideImports(uses[i]) {
			if other, found := exporter[use.imported.Text]; found {
				dependencies[i] = append(dependencies[i], use.importFrom(other))
			}
		}
	}
	return sortTopologically(dependencies, r.log)
}

// classOrder is inputOrder for the classes of a file. They keep their order unless one imports from a later one.
func (r *resolver) classOrder(s *grammar.Source) []int {
	uses := r.classes.usesIn(s)
	last := map[string]int{} // by vocabulary, the last class that adds to it
	for i, use := range uses {
		last[use.exported] = i
	}
	latest := map[string]int{} // the same of the classes so far, and also by their own names for it
	dependencies := make([][]dependency, len(uses))
	for i, use := range uses {
		if other, found := latest[use.exported]; found {
			dependencies[i] = append(dependencies[i], use.shareWith(other))
		}
		other, found := latest[use.imported.Text]
		if !found {
			other, found = last[use.imported.Text]
		}
		if found && use.imported.Present() {
			dependencies[i] = append(dependencies[i], use.importFrom(other))
		}
		latest[use.exported] = i
		latest[use.exportName()] = i
	}
	return sortTopologically(dependencies, r.log)
}

// A sorter searches the dependencies depth first.
type sorter struct {
	log          *grammar.Log
	dependencies [][]dependency
	// entered has, for an index that is being visited, the length that path had then, plus one.
	entered []int
	done    []bool
	path    []dependency
	order   []int
}

// sortTopologically returns the indices, with each after those that it depends on. It reports a cycle, and then returns nil.
func sortTopologically(dependencies [][]dependency, log *grammar.Log) []int {
	s := &sorter{log: log, dependencies: dependencies, entered: make([]int, len(dependencies)), done: make([]bool, len(dependencies))}
	for i := range dependencies {
		if !s.visit(i) {
			return nil
		}
	}
	return s.order
}

// visit reports whether it has found no cycle.
func (s *sorter) visit(i int) bool {
	if s.done[i] {
		return true
	}
	if s.entered[i] > 0 {
		s.reportCycle(s.path[s.entered[i]-1:])
		return false
	}
	s.entered[i] = len(s.path) + 1
	for _, d := range s.dependencies[i] {
		s.path = append(s.path, d)
		s.log.At(d.at).Check(source.Recursion, int64(len(s.path)), "the chain of imported vocabularies is too long")
		if !s.visit(d.on) {
			return false
		}
		s.path = s.path[:len(s.path)-1]
	}
	s.done[i] = true
	s.order = append(s.order, i)
	return true
}

func (s *sorter) reportCycle(cycle []dependency) {
	const shown = 10
	d := source.Diagnostic{At: cycle[0].at.Position(), Message: "the vocabularies are imported in a cycle: " + cycle[0].reason}
	for _, step := range cycle[1:min(len(cycle), shown)] {
		d.Message += ", " + step.reason
		d.Notes = append(d.Notes, source.Diagnostic{Severity: source.Note, At: step.at.Position(), Message: step.reason + " here"})
	}
	s.log.Add(d)
}
