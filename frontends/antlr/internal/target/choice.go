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
	w.print("{")
	defer w.print("}")
	if c.Repeat == grammar.Once {
		w.code(c.Init)
		w.branch(c, func() { w.print(w.templates.fail) })
		return
	}

	id := w.newID()
	// A loop whose every round has an alternative to take is left only by an error.
	ends := !c.HasDefault || c.Exit != nil
	again := "_again" + id // the variable that says whether a (...)+ has had its first round
	w.printIf(ends && c.Repeat == grammar.OneOrMore, w.templates.flag, again)
	w.printIf(ends, w.templates.labelledLoop, id)
	w.printIf(!ends, w.templates.loop)
	w.code(c.Init)
	if c.Exit != nil {
		w.print(w.templates.ready)
		condition := w.condition(c.Exit, w.expand(w.templates.ahead, "1"))
		if c.Repeat == grammar.OneOrMore {
			condition = again + " && " + condition
		}
		w.print("if ($1) {\n$2\n}", condition, w.expand(w.templates.leaveLoop, id))
	}
	w.branch(c, func() {
		if c.Repeat == grammar.OneOrMore {
			w.print("if (!$1) {\n"+w.templates.fail+"\n}", again)
		}
		w.print(w.templates.leaveLoop, id)
	})
	w.printIf(ends && c.Repeat == grammar.OneOrMore, "$1 = true;", again)
	w.print("}")
	w.printIf(ends, w.templates.endLoop, id)
}

// branch picks an alternative.
func (w *writer) branch(c *plan.Choice, otherwise func()) {
	c = w.target.fit(c)
	if c.HasDefault {
		otherwise = func() { w.steps(c.Otherwise) }
	}
	if len(c.Cases)+len(c.Tests) == 0 {
		otherwise()
		return
	}
	w.print(w.templates.ready)
	next := w.expand(w.templates.ahead, "1")
	if nextSymbolUses(c) > 1 {
		variable := "_la" + w.newID()
		w.print(w.templates.remember, variable, next)
		next = variable
	}
	if len(c.Cases) == 0 {
		w.tests(c.Tests, next, otherwise)
		return
	}
	w.print(w.templates.switchOn, next)
	for _, alt := range c.Cases {
		w.labels = w.labels[:0]
		for symbol := range alt.Set.All() {
			w.labels = append(w.labels, w.symbol(symbol))
		}
		w.target.caseLabels(w.labels)
		w.steps(alt.Body)
		w.print(w.templates.endCase)
	}
	w.print(w.templates.defaultCase)
	w.tests(c.Tests, next, otherwise)
	w.print(w.templates.endDefault)
	w.print("}")
}

// nextSymbolUses counts the uses of the next symbol until the first predicate, which might change it.
func nextSymbolUses(c *plan.Choice) int {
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

// tests writes a chain of ifs. A syntactic predicate needs statements before its if, so it starts a new chain inside an else.
func (w *writer) tests(tests []plan.Test, next string, otherwise func()) {
	depth := 0       // of the elses that are open
	chained := false // whether an if is open
	for i := range tests {
		t := &tests[i]
		condition := w.condition(t, next)
		if t.Guess != nil {
			if chained {
				w.print("} else {")
				depth++
			}
			condition = w.guess(t.Guess, condition)
			chained = false
		}
		w.printIf(chained, "} else if ($1) {", condition)
		w.printIf(!chained, "if ($1) {", condition)
		w.steps(t.Body)
		chained = true
		if t.Guard != nil || t.Guess != nil {
			next = w.expand(w.templates.ahead, "1")
		}
	}
	if chained {
		w.print("} else {")
		depth++
	}
	otherwise()
	for range depth {
		w.print("}")
	}
}

// guess tries a syntactic predicate if a condition holds, and returns the variable that has the outcome.
func (w *writer) guess(c *plan.Choice, condition string) string {
	id := w.newID()
	w.print(w.templates.flag, "_guess"+id)
	w.print("if ($1) {", condition)
	w.print(w.templates.guess, id)
	w.choice(c)
	w.print(w.templates.endGuess, id)
	w.print("}")
	return "_guess" + id
}

func (w *writer) condition(t *plan.Test, next string) string {
	terms := make([]string, 0, 4)
	for k, s := range t.Looks {
		if k > 0 {
			next = w.expand(w.templates.ahead, itoa(k+1))
		}
		if len(s) > 0 {
			terms = append(terms, w.member(s, next, k == 0))
		}
	}
	if t.Guard != nil {
		terms = append(terms, "("+w.expression(t.Guard)+")")
	}
	if len(terms) == 0 {
		return "true"
	}
	return strings.Join(terms, " && ")
}

// needsTable reports whether a set takes more than a few comparisons.
func needsTable(s set.Set) bool { return len(s) > 1 && s.Len() > 3 }

// member returns the test of whether a symbol is in a set. One past the next symbol is not in a variable, and is read only once.
func (w *writer) member(s set.Set, symbol string, isNext bool) string {
	switch {
	case s.Len() == 1:
		return symbol + " == " + w.symbol(s[0].Lo)
	case needsTable(s) || !isNext:
		return w.expand(w.templates.inSet, w.setName(s, false), symbol)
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

// tokenType returns a token's constant, or its number if the TokenTypes file has none for it.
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
	key := make([]byte, 0, 256)
	for _, r := range s {
		key = binary.AppendVarint(key, int64(r.Lo))
		key = binary.AppendVarint(key, int64(r.Hi))
	}
	i, known := w.setIndex[string(key)]
	if !known {
		i = len(w.sets)
		w.setIndex[string(key)] = i
		w.sets = append(w.sets, namedSet{Set: s, name: w.expand(w.templates.setName, itoa(i)+w.suffix)})
	}
	w.sets[i].object = w.sets[i].object || object
	return w.sets[i].name
}
