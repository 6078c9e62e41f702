package syntax

import (
	"fmt"
	"slices"

	"github.com/frontd/frontd/frontends/source"
)

// A Finder returns the file that an include names. Its error is the text of the diagnostic.
type Finder func(name string) (source.FileID, *Tree, error)

// Splice preprocesses a unit from its root file and parses what is left. The
// tree has no Include, Define or IfDef nodes, and it has every syntax error.
func Splice(root *Tree, macros []string, find Finder, limits *source.Limits) *Tree {
	s := &splicer{literals: newLiterals(), find: find, limits: limits, macros: map[string]bool{}, tree: &Tree{}}
	for _, macro := range macros {
		s.macros[macro] = true
	}
	s.enter(0, root, 0)
	p := parser{literals: s.literals, splicer: s, limits: limits}
	p.parse(s.tree)
	return s.tree
}

// A splicer obeys directives and hands on the other tokens.
type splicer struct {
	*literals
	find   Finder
	limits *source.Limits
	tree   *Tree
	macros map[string]bool
	files  []*openFile // the stack of includes
	size   int64       // of all pieces so far
	failed bool
}

type openFile struct {
	lexer
	hasElse []bool // of each open conditional region
}

func (s *splicer) enter(id source.FileID, file *Tree, origin uint32) {
	base := uint32(s.size)
	s.size += int64(len(file.Text.String())) + 1
	s.tree.pieces = append(s.tree.pieces, piece{File: id, Text: file.Text, base: base, origin: origin})
	s.files = append(s.files, &openFile{lexer: lexer{literals: s.literals, src: file.Text.String(), base: base}})
}

func (s *splicer) next() token {
	for !s.failed {
		f := s.files[len(s.files)-1]
		t := f.next()
		switch {
		case t.kind == tEOF && len(f.hasElse) > 0:
			return s.fail(t, missingEndIf)
		case t.kind == tEOF && len(s.files) > 1:
			s.files = s.files[:len(s.files)-1]
		case t.kind < tInclude || t.kind > tEndIf:
			return t
		default:
			t = s.obey(f, t)
			if s.failed {
				return t
			}
		}
	}
	return token{kind: tEOF}
}

const missingEndIf = "the file ends inside an #ifdef or #ifndef region: an #endif is missing"

// fail ends the token stream, since what follows depends on the broken directive.
func (s *splicer) fail(at token, message string) token {
	s.failed = true
	return s.errorToken(problem{offset: at.start, message: message})
}

// obey carries out a directive. If that fails it returns the error token.
func (s *splicer) obey(f *openFile, t token) token {
	if t.kind == tInclude {
		return s.include(t)
	}
	if t.kind == tDefine {
		macro := s.symbols[t.data]
		if s.macros[macro] {
			s.tree.warnings = append(s.tree.warnings, problem{offset: t.start, message: Redefined(macro)})
		}
		s.macros[macro] = true
		return t
	}
	return s.conditional(f, t)
}

// conditional carries out an #ifdef, #ifndef, #else or #endif. If that switches a region
// off, it skips the region, and goes on with the directive that ends it.
func (s *splicer) conditional(f *openFile, t token) token {
	for skipped := false; ; skipped = true {
		last := len(f.hasElse) - 1
		switch {
		case t.kind == tError:
			s.failed = true
			return t
		case t.kind == tEOF:
			return s.fail(t, missingEndIf)
		case t.kind == tIfDef || t.kind == tIfNDef:
			f.hasElse = append(f.hasElse, false)
			if s.macros[s.symbols[t.data]] == (t.kind == tIfDef) {
				return t
			}
		case last < 0:
			return s.fail(t, spellings[t.kind]+" has no #ifdef or #ifndef before it in this file")
		case t.kind == tEndIf:
			f.hasElse = f.hasElse[:last]
			return t
		case f.hasElse[last]:
			return s.fail(t, secondElse)
		default:
			f.hasElse[last] = true
			if skipped {
				return t
			}
		}
		t = f.skipRegion()
	}
}

func (s *splicer) include(t token) token {
	name := s.symbols[t.data]
	id, file, err := s.find(name)
	if err != nil {
		return s.fail(t, err.Error())
	}
	if int64(len(s.files)) > s.limits.Max(source.IncludeDepth) {
		cycle := slices.ContainsFunc(s.files, func(f *openFile) bool { return f.src == file.Text.String() })
		return s.fail(t, s.limits.Exceeded(source.IncludeDepth, TooDeep(name, cycle)))
	}
	const pieceCost = 256 // so that tiny files count too
	size := s.size + int64(len(file.Text.String())+pieceCost*len(s.tree.pieces))
	if size > s.limits.Max(source.SourceBytes) {
		return s.fail(t, s.limits.Exceeded(source.SourceBytes, "the input is too large with its includes"))
	}
	s.tree.Includes = append(s.tree.Includes, name)
	s.enter(id, file, t.start)
	return t
}

// Redefined words the warning for a second #define of a macro.
func Redefined(macro string) string { return fmt.Sprintf("macro '%s' is already defined", macro) }

// TooDeep starts the message for an include past the limit on depth.
func TooDeep(name string, cycle bool) string {
	if cycle {
		return fmt.Sprintf("include cycle: '%s' keeps including itself", name)
	}
	return "includes nest too deeply"
}
