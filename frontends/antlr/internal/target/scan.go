package target

import "strconv"

// scanPhrases are where nextToken differs between Java and C++.
type scanPhrases struct {
	start   string // of each attempt at a token
	atEnd   string
	deliver string // gives the token the type $1, or skips it
	typ     string // of the token
	catch   string
	rethrow string
}

// scan writes the loop of nextToken.
func (w *writer) scan(s scanPhrases) {
	hasRule := w.FilterRule != nil
	pass := "consume();"
	if hasRule {
		pass = "try {\nm" + w.FilterRule.Name + "(false);\n} catch (" + s.catch + " _e) {\nreportError(_e);\nconsume();\n}"
	}
	w.say("for (;;) {\n" + s.start)
	w.sayIf(w.Filter, "setCommitToPath(false);")
	w.sayIf(hasRule, "int _start = mark();")
	w.say("resetText();\ntry {")
	w.branch(w.Dispatch, func() {
		w.say("if (LA(1) != EOF_CHAR) {")
		w.sayIf(hasRule, "commit();")
		w.sayIf(w.Filter, pass+"\ncontinue;")
		w.sayIf(!w.Filter, w.book.fail)
		w.say("}\nuponEOF();\n" + s.atEnd)
	})
	w.sayIf(hasRule, "commit();")
	typ := s.typ
	if w.TestLiterals {
		typ = "testLiteralsTable(" + typ + ")"
	}
	w.say(s.deliver+"\nreturn _returnToken;\n} catch ("+s.catch+" e) {", typ)
	if w.Filter {
		w.say("if (!getCommitToPath()) {")
		w.sayIf(hasRule, "rewind(_start);\nresetText();")
		w.say(pass + "\ncontinue;\n}")
	}
	w.sayIf(w.DefaultHandler, "reportError(e);\nconsume();")
	w.sayIf(!w.DefaultHandler, s.rethrow)
	w.say("}\n}")
}

// tokenNames writes the entries of the table that messages use.
func (w *writer) tokenNames() {
	for typ := range w.tokens.Max() + 1 {
		w.say("$1,", w.target.quote(w.tokens.Display(typ)))
	}
}

func truth(b bool) string { return strconv.FormatBool(b) }
