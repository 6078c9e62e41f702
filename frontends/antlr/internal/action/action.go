// Package action finds ANTLR's # and $ notations in the target language's code.
//
// It does not parse that code. It knows only comments, literals, names and
// brackets, which are much the same in all targets, and copies the rest. In rule r,
//
//	## = #(#[PLUS], #left); $setType(SUM);
//
// becomes the text "r_AST = ", a NewTree whose arguments are a NewNode and the text
// "left_AST", the text "; ", a SetType, and ";". A Scope says which variable a name
// stands for, and each target writes the other parts in its own way. #(...) and
// #[...] are called constructors.
package action

import (
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// Code is an action in pieces.
type Code []Part

// A Kind says what a Part is.
type Kind uint8

// The kinds of part.
const (
	Text    Kind = iota
	NewNode      // #[Args]
	NewTree      // #(Args)
	SetType
	SetText
	SetToken
	Append
	GetText
	Symbols // $FIRST or $FOLLOW
)

// A Part is text to copy, or something that each target spells in its own way.
type Part struct {
	Kind Kind
	Text string
	Args []Code
	Set  set.Set
	// EndLine is set for a notation that spans lines. It counts the line ends from the start of the action to its end.
	EndLine int
}

// Plain returns the code's text if it has no other parts.
func (c Code) Plain() (text string, ok bool) {
	if len(c) != 1 || c[0].Kind != Text {
		return "", len(c) == 0
	}
	return c[0].Text, true
}

// A Scope knows what the names in an action stand for.
type Scope interface {
	// Node returns the variable that holds the node of a name, or else the name. "" is the rule itself.
	Node(name string) (variable string, isResult bool)
	// IsVariable reports whether a label is a variable by itself.
	IsVariable(name string) bool
	// Symbols returns a rule's FIRST or FOLLOW set. "" is the rule itself.
	Symbols(rule string, follow bool) set.Set
}

// A Translation is an action, and what it does with the rule's tree.
type Translation struct {
	Code                    Code
	ReadsResult, SetsResult bool
}

// An Error is a mistake at an offset in the code.
type Error struct {
	At      int
	Message string
}

// Options say how to read code.
type Options struct {
	Directives bool // whether #if and the like are the C preprocessor's
	// FileScope leaves all but the constructors as they are, for macros may have # and ## of their own.
	FileScope  bool
	MaxNesting int64
}

type translator struct {
	Options
	Translation
	scope   Scope
	text    string
	at      int
	nesting int64
	err     *Error

	lines, counted int // the first counted bytes of text have so many line ends
}

// Translate reads an action.
func Translate(text string, scope Scope, options Options) (Translation, *Error) {
	t := &translator{Options: options, scope: scope, text: text}
	t.Code = t.code("", false)
	return t.Translation, t.err
}

func (t *translator) fail(at int, format string, args ...any) {
	if t.err == nil {
		t.err = &Error{At: at, Message: fmt.Sprintf(format, args...)}
	}
	t.at = len(t.text)
}

// An output gathers parts, and joins the texts.
type output struct {
	code Code
	text strings.Builder
}

func (o *output) add(p Part) { o.code = append(o.finish(), p) }

func (o *output) finish() Code {
	if o.text.Len() > 0 {
		o.code = append(o.code, Part{Text: o.text.String()})
		o.text.Reset()
	}
	return o.code
}

// noteEndLine sets EndLine for the notation that has just been read from an offset, unless that is within another.
func (t *translator) noteEndLine(out *output, start int) {
	if t.nesting > 0 || t.err != nil || out.text.Len() > 0 || !strings.Contains(t.text[start:t.at], "\n") {
		return
	}
	t.lines += strings.Count(t.text[t.counted:t.at], "\n")
	t.counted = t.at
	out.code[len(out.code)-1].EndLine = t.lines
}

// An expectation says what the code so far leads one to expect next.
type expectation uint8

const (
	operand  expectation = iota // at the start, or after an operator
	operator                    // after an operand
	member                      // after ".", "->" or "::"
)

// code reads up to one of some closing characters. In a constructor, # may be left out where an operand starts.
func (t *translator) code(closers string, constructor bool) Code {
	var out output
	expect := operand
	open := 0 // brackets of the target language's own
	for t.at < len(t.text) {
		rest := t.text[t.at:]
		c := rest[0]
		impliesHash := constructor && expect == operand
		start := t.at
		switch {
		case open == 0 && strings.IndexByte(closers, c) >= 0:
			return out.finish()
		case c == ' ' || c == '\t' || c == '\n':
			t.copy(&out, 1)
		case syntax.CommentLength(rest) > 0:
			t.copy(&out, syntax.CommentLength(rest))
		case syntax.LiteralLength(rest) > 0:
			t.copy(&out, syntax.LiteralLength(rest))
			expect = operator
		case t.Directives && strings.HasPrefix(rest, `\#`): // an escaped #, which is the preprocessor's
			t.at++
			t.copy(&out, 1)
			expect = operand
		case t.FileScope && !constructor && !strings.HasPrefix(rest, "#(") && !strings.HasPrefix(rest, "#["):
			t.copy(&out, 1)
			expect = operand
		case c == '#':
			t.hash(&out, constructor)
			t.noteEndLine(&out, start)
			expect = operator
		case c == '$':
			t.dollar(&out)
			t.noteEndLine(&out, start)
			expect = operator
		case impliesHash && (c == '(' || c == '['):
			out.add(t.constructor())
			expect = operator
		case syntax.NameLength(rest) > 0:
			n := nameLength(rest)
			if impliesHash && !hasSelector(rest[n:]) {
				t.node(&out, rest[:n], n)
			} else {
				t.copy(&out, n)
			}
			expect = operator
		case c == '(' || c == '[':
			open++
			t.copy(&out, 1)
			expect = operand
		case c == ')' || c == ']':
			open = max(open-1, 0)
			t.copy(&out, 1)
			expect = operator
		case c == '.':
			t.copy(&out, 1)
			expect = member
		case strings.HasPrefix(rest, "->") || strings.HasPrefix(rest, "::"):
			t.copy(&out, 2)
			expect = member
		default:
			t.copy(&out, 1)
			expect = operand
		}
	}
	return out.finish()
}

// copy takes the next n bytes as they are.
func (t *translator) copy(out *output, n int) {
	out.text.WriteString(t.text[t.at : t.at+n])
	t.at += n
}

// moveTo goes to where only rest, which is an end of the text, is left.
func (t *translator) moveTo(rest string) { t.at = len(t.text) - len(rest) }

// nameLength takes in the dollars that Java allows inside a name.
func nameLength(text string) int {
	n := syntax.NameLength(text)
	for strings.HasPrefix(text[n:], "$") {
		n += 1 + syntax.NameLength(text[n+1:])
	}
	return n
}

func trimSpace(text string) string { return strings.TrimLeft(text, " \t\n") }

// hasSelector reports whether the text after a name calls it, indexes it or picks a member of it.
func hasSelector(after string) bool {
	after = trimSpace(after)
	startsWith := func(prefix string) bool { return strings.HasPrefix(after, prefix) }
	return slices.ContainsFunc([]string{"(", "[", ".", "->", "::"}, startsWith)
}

// node writes the variable of a name, which takes up n bytes.
func (t *translator) node(out *output, name string, n int) {
	variable, isResult := t.scope.Node(name)
	out.text.WriteString(variable)
	t.at += n
	t.ReadsResult = t.ReadsResult || isResult
	// As in antlr.Tool, once the result has come up, an assignment to any node counts.
	after := trimSpace(t.text[t.at:])
	if t.ReadsResult && strings.HasPrefix(after, "=") && !strings.HasPrefix(after, "==") {
		t.SetsResult = true
	}
}

func isDirective(name string) bool {
	switch name {
	case "if", "define", "ifdef", "ifndef", "else", "elif", "endif", "warning", "error", "ident", "pragma", "include", "undef":
		return true
	}
	return false
}

// hash reads what starts with #.
func (t *translator) hash(out *output, constructor bool) {
	after := trimSpace(t.text[t.at+1:])
	name := after[:syntax.NameLength(after)]
	n := len(t.text) - len(after) + len(name) - t.at // the #, any space and the name
	switch {
	case strings.HasPrefix(after, "(") || strings.HasPrefix(after, "["):
		t.at += n
		out.add(t.constructor())
	case strings.HasPrefix(after, "#"):
		t.node(out, "", n+1)
	case name == "":
		t.fail(t.at, "'#' must have a name, '#', '(' or '[' after it")
	case t.Directives && isDirective(name):
		t.copy(out, n)
	case constructor && hasSelector(after[len(name):]) && t.scope.IsVariable(name):
		// In a constructor, antlr.Tool takes #label.member to be label.member.
		out.text.WriteString(name)
		t.at += n
	default:
		t.node(out, name, n)
	}
}

func (t *translator) constructor() Part {
	if t.text[t.at] == '(' {
		return Part{Kind: NewTree, Args: t.list(")", true)}
	}
	// With a text after it, the first argument is a type even where a node has that name.
	rest := trimSpace(t.text[t.at+1:])
	name := rest[:syntax.NameLength(rest)]
	if after := trimSpace(rest[len(name):]); name != "" && strings.HasPrefix(after, ",") {
		t.moveTo(after) // list takes the comma for its opening bracket
		others := t.list("]", true)
		return Part{Kind: NewNode, Args: slices.Insert(others, 0, Code{{Text: name}})}
	}
	return Part{Kind: NewNode, Args: t.list("]", true)}
}

// list reads from an opening bracket to the closing one.
func (t *translator) list(closer string, constructor bool) (args []Code) {
	start := t.at
	t.nesting++
	if t.nesting > t.MaxNesting {
		t.fail(start, "the action is nested too deeply: the limit is %d (--max-nesting)", t.MaxNesting)
	}
	for t.at < len(t.text) && t.text[t.at] != closer[0] {
		t.moveTo(trimSpace(t.text[t.at+1:])) // past the bracket or the comma
		arg := t.code(","+closer, constructor)
		if len(arg) == 0 {
			t.fail(t.at, "an argument is missing")
		}
		args = append(args, arg)
	}
	if t.at == len(t.text) {
		t.fail(start, "the closing '%s' is missing", closer)
		return nil
	}
	t.at++
	t.nesting--
	return args
}

// setterKind returns the kind of a $ notation that takes one argument, or else Text.
func setterKind(name string) Kind {
	switch name {
	case "setType":
		return SetType
	case "setText":
		return SetText
	case "setToken":
		return SetToken
	case "append":
		return Append
	}
	return Text
}

// dollar reads what starts with $.
func (t *translator) dollar(out *output) {
	start := t.at
	rest := t.text[start+1:]
	name := rest[:syntax.NameLength(rest)]
	t.at += 1 + len(name)
	var arg Code
	if after := trimSpace(t.text[t.at:]); name != "getText" && strings.HasPrefix(after, "(") {
		t.moveTo(after)
		if args := t.list(")", false); len(args) == 1 {
			arg = args[0]
		} else {
			t.fail(start, "$%s takes one argument", name)
		}
	}
	switch kind := setterKind(name); {
	case kind != Text && arg == nil:
		t.fail(start, "$%s takes one argument", name)
	case kind != Text:
		out.add(Part{Kind: kind, Args: []Code{arg}})
	case name == "getText":
		out.add(Part{Kind: GetText})
	case name == "FIRST" || name == "FOLLOW":
		rule, _ := arg.Plain()
		out.add(Part{Kind: Symbols, Set: t.scope.Symbols(strings.TrimSpace(rule), name == "FOLLOW")})
	default:
		t.fail(start, "ANTLR 2 has no $%s; it has $setType, $setText, $setToken, $getText, $append, $FIRST and $FOLLOW", name)
	}
}
