package lookahead

import (
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

// This file words the warnings of nondeterminism. They have antlr.Tool's text, on one line, as in
//
//	nondeterminism between alts 1 and 2 of block upon k==1:A k==2:B,C
//
// where each set is what the two paths have in common at that depth.

// A Conflict is two paths of a decision that k symbols do not tell apart.
type Conflict struct {
	*Decision
	At grammar.Place
	// First and Second count alternatives from 1. Second is 0 for the exit from a loop.
	First, Second int
	Upon          []Look // what they have in common
	Message       string
}

// Rules names the two lexer rules of a conflict in nextToken.
func (c *Conflict) Rules() []string {
	if c.Rule != nil {
		return nil
	}
	first := c.Block.Alts[c.First-1].Elements[0]
	second := c.Block.Alts[c.Second-1].Elements[0]
	return []string{first.Rule.Name, second.Rule.Name}
}

// Involves reports whether the conflict is in a rule, or is between that and another.
func (c *Conflict) Involves(r *grammar.Rule) bool {
	return c.Rule == r || slices.Contains(c.Rules(), r.Name)
}

func (a *Analyzer) reportConflict(d *Decision, first, second int, p, q *path) {
	if a.log.Full() {
		return
	}
	c := &Conflict{Decision: d, At: d.Block.At, First: first, Second: second}
	upon := "upon"
	for k := range a.g.K {
		x, y := p.found[k], q.found[k]
		both := reach{classes: slices.Clone(x.classes), open: x.open && y.open}
		both.classes.intersect(y.classes)
		c.Upon = append(c.Upon, a.look(&both))
		upon += fmt.Sprintf(" k==%d:%s", k+1, Describe(a.g, c.Upon[k]))
	}
	switch rules := c.Rules(); {
	case rules != nil:
		c.At = d.Block.Alts[second-1].Elements[0].At
		c.Message = fmt.Sprintf("nondeterminism between rules %s and %s %s", rules[0], rules[1], upon)
	case second == 0:
		c.Message = fmt.Sprintf("nondeterminism %s between alt %d and exit branch of block", upon, first)
	default:
		c.Message = fmt.Sprintf("nondeterminism between alts %d and %d of block %s", first, second, upon)
	}
	if a.g.Kind == grammar.Lexer {
		c.Message = "lexical " + c.Message
	}
	a.Conflicts = append(a.Conflicts, c)
	a.log.Warnf(c.At, "%s", c.Message)
}

// Describe spells out a look as ANTLR's warnings do.
func Describe(g *grammar.Grammar, l Look) string {
	names := Names(g, l.Set)
	if l.Open && g.Kind == grammar.Lexer {
		names = slices.Insert(names, 0, "<end-of-token>")
	}
	return strings.Join(names, ",")
}

// Names returns a set's tokens, or its characters and ranges of them, as a grammar would write them.
func Names(g *grammar.Grammar, s set.Set) (names []string) {
	for _, r := range s {
		if g.Kind == grammar.Lexer && r.Hi-r.Lo > 1 {
			names = append(names, Quote(r.Lo)+".."+Quote(r.Hi))
			continue
		}
		for symbol := r.Lo; symbol <= r.Hi; symbol++ {
			if g.Kind == grammar.Lexer {
				names = append(names, Quote(symbol))
			} else {
				names = append(names, g.Vocabulary.Spelling(symbol))
			}
		}
	}
	return names
}

// Quote writes a character as a grammar would.
func Quote(c rune) string {
	switch c {
	case '\n':
		return `'\n'`
	case '\r':
		return `'\r'`
	case '\t':
		return `'\t'`
	case '\\', '\'':
		return `'\` + string(c) + `'`
	}
	if c < ' ' || c > '~' {
		return fmt.Sprintf(`'\u%04x'`, c)
	}
	return "'" + string(c) + "'"
}
