package target

// nextTokenTemplates are where nextToken differs between Java and C++.
type nextTokenTemplates struct {
	start   string // of each attempt at a token
	atEnd   string
	deliver string // gives the token the type $1, or skips it
	typ     string // of the token
	catch   string
	rethrow string
}

// nextTokenLoop writes the loop of nextToken.
func (w *writer) nextTokenLoop(s nextTokenTemplates) {
	hasRule := w.FilterRule != nil
	skip := "consume();" // what a filter does with a character that starts no token
	if hasRule {
		skip = "try {\nm" + w.FilterRule.Name + "(false);\n} catch (" + s.catch + " _e) {\nreportError(_e);\nconsume();\n}"
	}
	w.print("for (;;) {\n" + s.start)
	w.printIf(w.Filter, "setCommitToPath(false);")
	w.printIf(hasRule, "int _start = mark();")
	w.print("resetText();\ntry {")
	w.branch(w.Dispatch, func() {
		w.print("if (LA(1) != EOF_CHAR) {")
		w.printIf(hasRule, "commit();")
		w.printIf(w.Filter, skip+"\ncontinue;")
		w.printIf(!w.Filter, w.templates.fail)
		w.print("}\nuponEOF();\n" + s.atEnd)
	})
	w.printIf(hasRule, "commit();")
	typ := s.typ
	if w.TestLiterals {
		typ = "testLiteralsTable(" + typ + ")"
	}
	w.print(s.deliver+"\nreturn _returnToken;\n} catch ("+s.catch+" e) {", typ)
	if w.Filter {
		w.print("if (!getCommitToPath()) {")
		w.printIf(hasRule, "rewind(_start);\nresetText();")
		w.print(skip + "\ncontinue;\n}")
	}
	w.printIf(w.DefaultHandler, "reportError(e);\nconsume();")
	w.printIf(!w.DefaultHandler, s.rethrow)
	w.print("}\n}")
}
