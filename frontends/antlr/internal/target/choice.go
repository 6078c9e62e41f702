package target

import (
	"encoding/binary"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
)

func (w *writer) choice(c *plan.Choice) {
	// The braces are the scope of the init-action's variables, and of an action's.
	w.say("{")
	defer w.say("}")
	if c.Repeat == grammar.Once {
		w.code(c.Init)
		w.branch(c, func() { w.say(w.book.fail) })
		return
	}

	id := w.fresh()
	ends := !c.Total || c.Exit != nil
	again := "_again" + id
	w.sayIf(ends && c.Repeat == grammar.OneOrMore, w.book.flag, again)
	w.sayIf(ends, w.book.labelledLoop, id)
	w.sayIf(!ends, w.book.loop)
	w.code(c.Init)
	if c.Exit != nil {
		w.say(w.book.ready)
		condition := w.condition(c.Exit, w.spell(w.book.ahead, "1"))
		if c.Repeat == grammar.OneOrMore {
			condition = again + " && " + condition
		}
		w.say("if ($1) {\n$2\n}", condition, w.spell(w.book.leaveLoop, id))
	}
	w.branch(c, func() {
		w.sayIf(c.Repeat == grammar.OneOrMore, "if (!$1) {\n"+w.book.fail+"\n}", again)
		w.say(w.book.leaveLoop, id)
	})
	w.sayIf(ends && c.Repeat == grammar.OneOrMore, "$1 = true;", again)
	w.say("}")
	w.sayIf(ends, w.book.endLoop, id)
}

// branch picks an alternative.
func (w *writer) branch(c *plan.Choice, otherwise func()) {
	if c.Total {
		otherwise = func() { w.steps(c.Otherwise) }
	}
	if len(c.Cases)+len(c.Tests) == 0 {
		otherwise()
		return
	}
	w.say(w.book.ready)
	next := w.spell(w.book.ahead, "1")
	if firstLooks(c) > 1 {
		variable := "_la" + w.fresh()
		w.say(w.book.remember, variable, next)
		next = variable
	}
	if c.Cases == nil {
		w.tests(c.Tests, next, otherwise)
		return
	}
	w.say(w.book.switchOn, next)
	for _, alt := range c.Cases {
		var labels []string
		for symbol := range alt.Set.All() {
			labels = append(labels, w.symbol(symbol))
		}
		w.target.caseLabels(labels)
		w.steps(alt.Body)
		w.say(w.book.endCase)
	}
	w.say(w.book.defaultCase)
	w.tests(c.Tests, next, otherwise)
	w.say(w.book.endDefault)
	w.say("}")
}

// firstLooks counts the uses of the next symbol until the first predicate, which might change it.
func firstLooks(c *plan.Choice) int {
	n := min(len(c.Cases), 1)
	for _, t := range c.Tests {
		switch first := t.Looks[0]; {
		case len(first) == 0 && n == 0:
			return 0 // the symbol must not be read early
		case first.Len() > 1 && !needsTable(first):
			n += 2
		case len(first) > 0:
			n++
		}
		if t.Guard != nil || t.Guess != nil {
			break
		}
	}
	return n
}

func (w *writer) tests(tests []plan.Test, next string, otherwise func()) {
	depth := 0
	chained := false
	for i := range tests {
		t := &tests[i]
		condition := w.condition(t, next)
		if t.Guess != nil {
			if chained {
				w.say("} else {")
				depth++
			}
			condition = w.guess(t.Guess, condition)
			chained = false
		}
		w.sayIf(chained, "} else if ($1) {", condition)
		w.sayIf(!chained, "if ($1) {", condition)
		w.steps(t.Body)
		chained = true
		if t.Guard != nil || t.Guess != nil {
			next = w.spell(w.book.ahead, "1")
		}
	}
	if chained {
		w.say("} else {")
		depth++
	}
	otherwise()
	for range depth {
		w.say("}")
	}
}

// guess tries a syntactic predicate if a condition holds, and returns the variable that has the outcome.
func (w *writer) guess(c *plan.Choice, condition string) string {
	id := w.fresh()
	w.say(w.book.flag, "_guess"+id)
	w.say("if ($1) {", condition)
	w.say(w.book.guess, id)
	w.choice(c)
	w.say(w.book.endGuess, id)
	w.say("}")
	return "_guess" + id
}

func (w *writer) condition(t *plan.Test, next string) string {
	var terms []string
	for k, s := range t.Looks {
		if k > 0 {
			next = w.spell(w.book.ahead, itoa(k+1))
		}
		if len(s) > 0 {
			terms = append(terms, w.member(s, next, k == 0))
		}
	}
	if t.Guard != nil {
		terms = append(terms, "("+w.expression(t.Guard)+")")
	}
	if terms == nil {
		return "true"
	}
	return strings.Join(terms, " && ")
}

// needsTable reports whether a set takes more than a few comparisons.
func needsTable(s set.Set) bool { return len(s) > 1 && s.Len() > 3 }

// member tests a symbol. One that is not at hand is read only once.
func (w *writer) member(s set.Set, symbol string, atHand bool) string {
	switch {
	case s.Len() == 1:
		return symbol + " == " + w.symbol(s[0].Lo)
	case needsTable(s) || !atHand:
		return w.spell(w.book.inSet, w.setName(s, false), symbol)
	case len(s) == 1 && s.Len() > 2:
		return symbol + " >= " + w.symbol(s[0].Lo) + " && " + symbol + " <= " + w.symbol(s[0].Hi)
	}
	var terms []string
	for member := range s.All() {
		terms = append(terms, symbol+" == "+w.symbol(member))
	}
	return "(" + strings.Join(terms, " || ") + ")"
}

func (w *writer) symbol(symbol int32) string {
	if w.Kind == grammar.Lexer {
		return w.target.char(symbol)
	}
	return w.tokenType(symbol)
}

func (w *writer) tokenType(typ int32) string {
	if t := w.tokens.Tokens[typ]; t != nil && t.Name != "" && typ <= w.constants.Max() {
		if constant := w.constants.Tokens[typ]; constant != nil && constant.Name == t.Name {
			return w.target.tokenName(t)
		}
	}
	return itoa(typ)
}

// setName returns the constant that has a set, which it adds if need be.
func (w *writer) setName(s set.Set, object bool) string {
	var key []byte
	for _, r := range s {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(r.Lo)), int64(r.Hi))
	}
	i, known := w.setIndex[string(key)]
	if !known {
		i = len(w.sets)
		w.setIndex[string(key)] = len(w.sets)
		w.sets = append(w.sets, namedSet{Set: s, name: w.spell(w.book.setName, itoa(i))})
	}
	w.sets[i].object = w.sets[i].object || object
	return w.sets[i].name
}
