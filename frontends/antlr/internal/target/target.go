// Package target writes plans as Java, C++ or Go.
//
// The code for a rule has the same shape in all three, so one writer goes through
// the plan's steps (steps.go and choice.go). A target gives that writer two things.
// One is a table of templates, with a line or two of code for each kind of step.
// To match a token, Java's has "match($1);" and Go's has "p.Match($1)". The other
// is the interface target, for what needs more than a template, and for all that
// stands around the rules: the imports, the class, its constructors and its tables.
package target

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

// Options are what the output depends on besides the plan.
type Options struct {
	Names []string // of the unit's files
	Trace map[grammar.Kind]bool
	// Standalone has Go come with its runtime.
	Standalone bool
}

// An Output is a generated file.
type Output struct {
	Name   string
	Chunks [][]byte
}

// NewOutput returns a file that is in one chunk.
func NewOutput(name string, content []byte) Output {
	return Output{Name: name, Chunks: [][]byte{content}}
}

// Size returns the file's length.
func (o Output) Size() (bytes int) {
	for _, chunk := range o.Chunks {
		bytes += len(chunk)
	}
	return bytes
}

// Write generates the recognizers and the token types of a file.
func Write(f *plan.File, language grammar.Language, options Options, log *grammar.Log) (outputs []Output) {
	if language == grammar.Go {
		refuseNUL(f, log)
	}
	size := 0
	for _, r := range f.Recognizers {
		t := newTarget(language, newWriter(f, r, r.Vocabulary, options, log))
		for _, o := range t.recognizer() {
			outputs = append(outputs, o)
			size += o.Size()
			log.CheckOutput(size)
		}
	}
	for _, v := range f.Vocabularies {
		noGrammar := &plan.Recognizer{Grammar: &grammar.Grammar{Flat: &grammar.Flat{}}}
		t := newTarget(language, newWriter(f, noGrammar, v, options, log))
		outputs = append(outputs, t.tokenTypes())
		if g, isGo := t.(*golang); isGo && options.Standalone && v == f.Vocabularies[0] {
			outputs = append(outputs, g.runtime())
		}
	}
	return outputs
}

// newTarget sets a writer up for a language.
func newTarget(language grammar.Language, w *writer) target {
	switch language {
	case grammar.Java:
		w.target = newJava(w)
	case grammar.Cpp:
		w.target = newCpp(w)
	case grammar.Go:
		w.target = newGo(w)
	}
	return w.target
}

// A target writes a language's files, and the parts of a rule for which a template is not enough.
type target interface {
	recognizer() []Output
	tokenTypes() Output

	tokenName(t *vocabulary.Token) string
	char(c rune) string
	quote(text string) string
	matchText(chars []rune)
	caseLabels(labels []string)
	// create makes a node from a token or from an input node, for an element with this AST option.
	create(from, class string) string
	newNode(args []string) string
	newTree(nodes []string) string
	// fit returns a choice that does the same and is not too large for the language.
	fit(c *plan.Choice) *plan.Choice
	// handle writes the end of a Try.
	handle(t *plan.Try)
	// quoteCode writes the user's own code.
	quoteCode(text string, at grammar.Place)
}

// A writer writes one recognizer, or one vocabulary's constants.
type writer struct {
	*plan.Recognizer
	Options
	*buffer
	target    target
	templates *templates
	// macros has what the templates mean by $A to $Z.
	macros [26]string
	file   *plan.File
	tokens *vocabulary.Vocabulary
	// constants is what the TokenTypes file has. It differs from tokens if two vocabularies have one name.
	constants *vocabulary.Vocabulary
	log       *grammar.Log

	// mayOverrideMatch says that the class may have a match of its own, which must then see every character.
	mayOverrideMatch bool

	method   *plan.Method // nil in nextToken
	ids      int          // how many newID has given out in this method
	labels   []string     // of the case at hand
	scratch  []byte       // for expand
	sets     []namedSet
	setIndex map[string]int

	// suffix ends the names of sets and parts, which keeps apart those of writers that work at the same time.
	suffix string
	parts  []part // of Java's methods; see java_split.go

	// These are for Go's //line comments. See go_lines.go.
	marksOrigins bool
	origins      []origin
}

func newWriter(f *plan.File, r *plan.Recognizer, v *vocabulary.Vocabulary, options Options, log *grammar.Log) *writer {
	exported := slices.IndexFunc(f.Vocabularies, func(other *vocabulary.Vocabulary) bool { return other.Name == v.Name })
	return &writer{
		Recognizer:       r,
		Options:          options,
		file:             f,
		tokens:           v,
		constants:        f.Vocabularies[exported],
		log:              log,
		mayOverrideMatch: r.MayOverride("match"),
		setIndex:         map[string]int{},
	}
}

// A namedSet is a constant of the generated class.
type namedSet struct {
	set.Set
	name string
	// object says that the runtime is given it, so that it is not only tested.
	object bool
}

// A buffer is a file that is being written.
type buffer struct {
	name           string
	earlier        [][]byte // what comes before text, if Java's rules have been written in pieces
	text           []byte
	indent         int
	lines, counted int // the first counted bytes of text have so many lines
	checked        int // the length of text at the last check of the limits
}

// line returns the number of the next line.
func (b *buffer) line() int {
	b.lines += bytes.Count(b.text[b.counted:], []byte("\n"))
	b.counted = len(b.text)
	return b.lines + 1
}

func (b *buffer) output() Output { return Output{Name: b.name, Chunks: append(b.earlier, b.text)} }

func (w *writer) define(macro byte, meaning string) { w.macros[macro-'A'] = meaning }

// open starts a file.
func (w *writer) open(name string) {
	w.buffer = &buffer{name: name}
	w.print("// Code generated by frontd from $1. DO NOT EDIT.", forComment(w.Names[w.file.Source.ID]))
}

// reserve makes room for rules with so many elements. Growing step by step would copy them several times.
func (w *writer) reserve(elements int) {
	const bytesPerElement = 128                                   // enough for most grammars
	room := make([]byte, 0, len(w.text)+bytesPerElement*elements) // unlike slices.Grow, this leaves what is not used untouched
	w.text = append(room, w.text...)
}

// forComment replaces what could end a line comment, or be read inside one.
func forComment(text string) string {
	return strings.Map(func(c rune) rune {
		if c < ' ' || c > '~' || c == '\\' || c == '?' {
			return '_'
		}
		return c
	}, text)
}

// appendExpanded appends a template with the arguments for $1 to $9 and the macros for $A to $Z.
// It does not look for $ in those, so the user's text is safe in an argument.
func (w *writer) appendExpanded(out []byte, template string, args []string) []byte {
	for {
		i := strings.IndexByte(template, '$')
		if i < 0 {
			return append(out, template...)
		}
		out = append(out, template[:i]...)
		if c := template[i+1]; c >= 'A' {
			out = append(out, w.macros[c-'A']...)
		} else {
			out = append(out, args[c-'1']...)
		}
		template = template[i+2:]
	}
}

// expand returns a template with its arguments and macros filled in.
func (w *writer) expand(template string, args ...string) string {
	w.scratch = w.appendExpanded(w.scratch[:0], template, args)
	return string(w.scratch)
}

// print writes a template's lines, which it indents by their braces.
func (w *writer) print(template string, args ...string) {
	for template != "" {
		var line string
		line, template, _ = strings.Cut(template, "\n")
		for line != "" && line[0] == '\t' {
			line = line[1:]
		}
		if line != "" {
			w.printLine(line, args)
		}
		w.text = append(w.text, '\n')
	}
	if len(w.text) > w.checked+bytesPerCheck {
		w.checkLimits()
	}
}

func (w *writer) printLine(line string, args []string) {
	if line[0] == '}' {
		w.indent--
	}
	w.margin(line)
	w.text = w.appendExpanded(w.text, line, args)
	if line[len(line)-1] == '{' {
		w.indent++
	}
}

// bytesPerCheck is how much is written between two looks at the limits. Write makes the last check.
const bytesPerCheck = 4096

func (w *writer) checkLimits() {
	const bytesPerStep = 64
	w.log.CheckOutput(len(w.text))
	w.log.At(w.file.LanguageAt).Spend((len(w.text) - w.checked) / bytesPerStep)
	w.checked = len(w.text)
}

// margin indents a line. The indentation stops growing, or deep subrules would take quadratic space.
func (w *writer) margin(line string) {
	const tabs = "\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t"
	depth := w.indent
	if line[0] == '#' {
		depth = 0
	} else if line == "public:" || line == "protected:" || line == "private:" {
		depth--
	}
	w.text = append(w.text, tabs[:min(depth, len(tabs))]...)
}

func (w *writer) printIf(condition bool, template string, args ...string) {
	if condition {
		w.print(template, args...)
	}
}

func (w *writer) blank() { w.text = append(w.text, '\n') }

// printCode writes code as it is, but for the space around it.
func (w *writer) printCode(text string) {
	if text = strings.TrimSpace(text); text != "" {
		w.print("$1", text)
	}
}

// copyCode writes code that has no notations of ANTLR's, if there is any.
func (w *writer) copyCode(c *grammar.Code) {
	if c != nil {
		w.target.quoteCode(c.Text, c.At)
	}
}

// newID returns a number for a variable or a label of the method at hand.
func (w *writer) newID() string {
	w.ids++
	return strconv.Itoa(w.ids)
}

func (w *writer) traces() bool { return w.Trace[w.Kind] }

// byKind picks the text for the kind of recognizer at hand.
func (w *writer) byKind(lexer, parser, treeParser string) string {
	switch w.Kind {
	case grammar.Lexer:
		return lexer
	case grammar.Parser:
		return parser
	}
	return treeParser
}

// tokenNames writes the entries of the table that messages use.
func (w *writer) tokenNames() {
	for typ := range w.tokens.Max() + 1 {
		w.print("$1,", w.target.quote(w.tokens.Display(typ)))
	}
}

func itoa[T ~int | ~int32 | ~uint32](n T) string { return strconv.FormatInt(int64(n), 10) }

func joinNonEmpty(separator string, texts ...string) string {
	kept := slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return text == "" })
	return strings.Join(kept, separator)
}
