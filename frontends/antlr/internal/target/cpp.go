package target

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

// cpp writes C++98. Its phrases have $A and $S for the namespaces antlr and std.
type cpp struct{ *writer }

func newCpp(w *writer) target {
	w.define('A', strings.TrimSuffix(cmp.Or(w.file.AntlrNamespace, "antlr"), "::")+"::")
	w.define('S', strings.TrimSuffix(cmp.Or(w.file.StdNamespace, "std"), "::")+"::")
	w.define('C', w.Name)
	w.define('N', cmp.Or(w.NodeType, w.spell("$ARefAST")))
	w.define('D', w.NodeType)
	w.define('Z', w.spell("$AnullAST"))
	if w.NodeType != "" {
		w.define('Z', w.spell("$N($Z)"))
	}
	w.define('T', "text.substr(_begin, text.length() - _begin)")

	b := cLike(w)
	b.remember = "const int $1 = $2;"
	b.inSet = "_has($1_words, $2)"
	b.fail = w.byKind("throw $ANoViableAltForCharException(LA(1), getFilename(), getLine(), getColumn());",
		"throw $ANoViableAltException(LT(1), getFilename());", "throw $ANoViableAltException($ARefAST(_t));")
	b.flag = "bool $1 = false;"
	b.labelledLoop = b.loop
	b.leaveLoop = "goto _loop$1;"
	b.endLoop = "_loop$1:;"
	b.guess = w.byKind("unsigned _mark$1 = mark();", "unsigned _mark$1 = mark();", "$N _mark$1 = _t;") + `
		_guess$1 = true;
		inputState->guessing++;
		try {`
	b.endGuess = `} catch ($ARecognitionException&) {
		_guess$1 = false;
		}
		` + w.byKind("rewind(_mark$1);", "rewind(_mark$1);", "_t = _mark$1;") + `
		inputState->guessing--;`
	b.notGuessing = "inputState->guessing == 0"
	b.assert = "if (!($1)) throw $ASemanticException($2);"
	b.matchAny = w.byKind("matchNot(EOF);", "matchNot($AToken::EOF_TYPE);", "")
	b.endDrop = "text.erase(_saveIndex);"
	b.tokenType = "$ARefToken"
	b.noToken = "$AnullToken"
	b.classType = "Ref$1"
	b.noObject = "Ref$1($Z)"
	b.startTree = "returnAST = $Z;\n$AASTPair currentAST;"
	b.returnedTree = "returnAST"
	b.lazyTrees = true
	b.addChild = "astFactory->addASTChild(currentAST, $ARefAST($1));"
	b.makeRoot = "astFactory->makeASTRoot(currentAST, $ARefAST($1));"
	b.resultWasSet = `currentAST.root = $1;
		if ($1 != $Z && $1->getFirstChild() != $Z) currentAST.child = $1->getFirstChild();
		else currentAST.child = $1;
		currentAST.advanceChildToEnd();`
	b.setText = "{ text.erase(_begin); text += $1; }"
	b.appendText = "text += $1"
	b.getText = "$T"
	if w.Kind == grammar.TreeParser {
		b.ahead = "_t->getType()"
		b.ready = "if (_t == $Z) _t = ASTNULL;"
		b.current = "_t == $D(ASTNULL) ? $Z : _t"
		b.match = "match($ARefAST(_t), $1);"
		b.matchNot = "matchNot($ARefAST(_t), $1);"
		b.matchSet = "match($ARefAST(_t), $1);"
		b.matchAny = "if (_t == $Z) throw $AMismatchedTokenException();"
		b.advance = "_t = _t->getNextSibling();"
		b.anyRoot = "if (_t == $Z || _t == $D(ASTNULL)) throw $AMismatchedTokenException();"
		b.descend = "$N _parent$1 = _t;\n_t = _t->getFirstChild();"
		b.ascend = "_t = _parent$1->getNextSibling();"
		b.descendTree = "$AASTPair _outer$1 = currentAST;\ncurrentAST.root = currentAST.child;\ncurrentAST.child = $Z;"
	}
	w.book = b
	return cpp{w}
}

func (c cpp) caseLabels(labels []string) { c.openCase(labels) }

func (c cpp) tokenName(t *vocabulary.Token) string {
	if t.Type == vocabulary.EOF {
		return c.spell("$AToken::EOF_TYPE")
	}
	return t.Name
}

func (cpp) char(c rune) string {
	if c > 0x7F {
		return fmt.Sprintf("%#x", c) // a char may be signed
	}
	return "'" + javaChar(c, '\'') + "'"
}

func (cpp) quote(text string) string {
	out := []byte{'"'}
	for i := range len(text) {
		if i > 0 && text[i-1:i+1] == "??" {
			out = append(out, '\\') // or it might be a trigraph
		}
		out = append(out, javaChar(rune(text[i]), '"')...)
	}
	return string(append(out, '"'))
}

func (c cpp) matchText(chars []rune) {
	if slices.ContainsFunc(chars, func(char rune) bool { return char == 0 || char > 0x7F }) {
		for _, char := range chars {
			c.say(c.book.match, c.char(char))
		}
		return
	}
	c.say(c.book.match, c.quote(string(chars)))
}

func (c cpp) quoteCode(text string, at grammar.Place) {
	if !c.file.HashLines || strings.TrimSpace(text) == "" {
		c.sayCode(text)
		return
	}
	blankLines := strings.Count(text, "\n") - strings.Count(strings.TrimLeftFunc(text, unicode.IsSpace), "\n")
	c.say("#line $1 $2", itoa(int(at.Line())+blankLines), c.quote(c.Names[at.Source.ID]))
	c.sayCode(text)
	c.say("#line $1 $2", itoa(c.line()+1), c.quote(c.name))
}

func (c cpp) create(from, _ string) string {
	return c.spell(c.byKind("", "astFactory->create($1)", "astFactory->create($ARefAST($1))"), from)
}

func (c cpp) newNode(args []string) string {
	// A node of the user's type does not convert by itself.
	if len(args) == 1 && c.tokens.Constant(args[0]) == nil && !strings.Contains(args[0], "LT(") && (c.NodeType != "" || strings.HasSuffix(args[0], "_AST")) {
		return c.spell("astFactory->create($ARefAST($1))", args[0])
	}
	return c.spell("astFactory->create($1)", strings.Join(args, ", "))
}

func (c cpp) newTree(nodes []string) string {
	return c.spell("$N(astFactory->make((new $AASTArray($1))->add($ARefAST($2))))", itoa(len(nodes)), strings.Join(nodes, c.spell("))->add($ARefAST(")))
}

func (c cpp) handle(t *plan.Try) {
	const rethrow = "if (inputState->guessing != 0) throw;"
	for _, h := range t.Handlers {
		c.say("} catch ($1) {", inline(h.Parameter))
		c.sayIf(c.Guesses, rethrow)
		c.code(h.Code)
	}
	if t.Handlers == nil {
		c.say("} catch ($ARecognitionException& ex) {")
		c.sayIf(c.Guesses, rethrow)
		c.say("reportError(ex);")
		if c.Kind == grammar.TreeParser {
			c.say("if (_t != $Z) _t = _t->getNextSibling();")
		} else {
			c.say("recover(ex, $1);", c.setName(t.Follow, true))
		}
	}
	c.say("}")
}

// signature returns a method's name and its parameters.
func (c cpp) signature(m *plan.Method, parameters string) string {
	return c.byKind("m", "", "") + m.Name + "(" + joinNonEmpty(", ", c.byKind("bool _createToken", "", c.spell("$N _t")), parameters) + ")"
}

func (c cpp) rule(m *plan.Method) {
	c.begin(m)
	c.sayCode(m.Syntax.Doc.Text)
	typ, result := c.returned(m.Rule)
	c.say("$1 $C::$2 {", typ, c.signature(m, withoutValues(m.Args)))
	c.sayIf(c.traces(), "Tracer _tracer(this, $1"+c.byKind("", "", ", $ARefAST(_t)")+");", c.quote(c.byKind("m", "", "")+m.Name))
	if result != "" {
		c.quoteCode(written(m.Returns)+";", m.Returns.At)
	}
	if c.Kind == grammar.Lexer {
		c.say(`int _ttype = $1;
			$ARefToken _token;
			$Sstring::size_type _begin = text.length(), _saveIndex = 0;
			(void)_saveIndex;`, c.tokenType(m.Type))
	}
	c.body()
	c.sayIf(c.BuildAST, "returnAST = $1;", c.result())
	c.sayIf(m.TestLiterals && m.Access == "public", "_ttype = testLiteralsTable(_ttype);")
	c.sayIf(m.TestLiterals && m.Access != "public", "_ttype = testLiteralsTable($T, _ttype);")
	c.say(c.byKind(`if (_createToken && _token == $AnullToken && _ttype != $AToken::SKIP) {
			_token = makeToken(_ttype);
			if (_begin == 0) _token->setText(text);
			else _token->setText($T);
		}
		_returnToken = _token;`, "", "_retTree = _t;"))
	c.sayIf(result != "", "return $1;", result)
	c.say("}")
}
