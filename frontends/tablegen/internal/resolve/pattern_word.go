package resolve

// LLVM's patterns can ask for the start of a word, [[:<:]], or for its end, [[:>:]]. Package regexp has only \b,
// which is either. So such a pattern is compiled with an empty group for each edge, and its program is run here:
// all its threads advance over the subject together, and a thread enters such a group only at that edge.

import (
	"regexp/syntax"
)

// A wordEdge reports whether the place between two characters is the edge in question. Either is -1 at an end of the subject.
type wordEdge func(before, after rune) bool

var wordEdges = map[string]wordEdge{
	"[[:<:]]": func(before, after rune) bool { return !syntax.IsWordChar(before) && syntax.IsWordChar(after) },
	"[[:>:]]": func(before, after rune) bool { return syntax.IsWordChar(before) && !syntax.IsWordChar(after) },
}

type wordPattern struct {
	program *syntax.Prog
	edges   map[int]wordEdge // by the number of the group
}

func compileWordPattern(tree *syntax.Regexp, edges map[int]wordEdge) (*wordPattern, error) {
	program, err := syntax.Compile(tree.Simplify())
	return &wordPattern{program: program, edges: edges}, err
}

// LiteralPrefix says that the pattern is no plain string.
func (w *wordPattern) LiteralPrefix() (prefix string, complete bool) { return "", false }

// MatchString reports whether the pattern matches any part of the subject.
func (w *wordPattern) MatchString(subject string) bool {
	const noCharacter = -1
	visitedAt := make([]int, len(w.program.Inst)) // for each instruction, 1 + the last position at which a thread ran it
	var threads, advanced []uint32
	before := rune(noCharacter)
	for position, after := range append([]rune(subject), noCharacter) {
		threads = append(threads, uint32(w.program.Start))
		for len(threads) > 0 {
			pc := threads[len(threads)-1]
			threads = threads[:len(threads)-1]
			if visitedAt[pc] == position+1 {
				continue
			}
			visitedAt[pc] = position + 1
			switch inst := &w.program.Inst[pc]; inst.Op {
			case syntax.InstMatch:
				return true
			case syntax.InstAlt, syntax.InstAltMatch:
				threads = append(threads, inst.Out, inst.Arg)
			case syntax.InstNop, syntax.InstCapture, syntax.InstEmptyWidth:
				if w.holds(inst, before, after) {
					threads = append(threads, inst.Out)
				}
			case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
				if inst.MatchRune(after) {
					advanced = append(advanced, inst.Out)
				}
			}
		}
		threads, advanced = advanced, threads
		before = after
	}
	return false
}

// holds reports whether a thread gets past an instruction that takes no character.
func (w *wordPattern) holds(inst *syntax.Inst, before, after rune) bool {
	switch inst.Op {
	case syntax.InstEmptyWidth:
		return inst.MatchEmptyWidth(before, after)
	case syntax.InstCapture:
		group := int(inst.Arg / 2) // a group has one number for its start and the next for its end
		edge, isEdge := w.edges[group]
		return !isEdge || edge(before, after)
	}
	return true
}
