package target

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

// cpp writes C++98. Its templates have $A and $S for the namespaces antlr and std.
type cpp struct{ *writer }

func newCpp(w *writer) target {
	w.define('A', strings.TrimSuffix(cmp.Or(w.file.AntlrNamespace, "antlr"), "::")+"::")
	w.define('S', strings.TrimSuffix(cmp.Or(w.file.StdNamespace, "std"), "::")+"::")
	w.define('C', w.Name)
	w.define('N', cmp.Or(w.NodeType, w.expand("$ARefAST")))
	w.define('D', w.NodeType)
	w.define('Z', w.expand("$AnullAST"))
	if w.NodeType != "" {
		w.define('Z', w.expand("$N($Z)"))
	}
	w.define('T', "text.substr(_begin, text.length() - _begin)")

	t := cLike(w)
	t.remember = "const int $1 = $2;"
	t.inSet = "_has($1_words, $2)"
	t.fail = w.byKind("throw $ANoViableAltForCharException(LA(1), getFilename(), getLine(), getColumn());",
		"throw $ANoViableAltException(LT(1), getFilename());", "throw $ANoViableAltException($ARefAST(_t));")
	t.flag = "bool $1 = false;"
	t.labelledLoop = t.loop
	t.leaveLoop = "goto _loop$1;"
	t.endLoop = "_loop$1:;"
	t.guess = w.byKind("unsigned _mark$1 = mark();", "unsigned _mark$1 = mark();", "$N _mark$1 = _t;") + `
		_guess$1 = true;
		inputState->guessing++;
		try {`
	t.endGuess = `} catch ($ARecognitionException&) {
		_guess$1 = false;
		}
		` + w.byKind("rewind(_mark$1);", "rewind(_mark$1);", "_t = _mark$1;") + `
		inputState->guessing--;`
	t.notGuessing = "inputState->guessing == 0"
	t.assert = "if (!($1)) throw $ASemanticException($2);"
	t.matchAny = w.byKind("matchNot(EOF);", "matchNot($AToken::EOF_TYPE);", "")
	t.endDrop = "text.erase(_saveIndex);"
	t.tokenType = "$ARefToken"
	t.noToken = "$AnullToken"
	t.classType = "Ref$1"
	t.noObject = "Ref$1($Z)"
	t.startTree = "returnAST = $Z;\n$AASTPair currentAST;"
	t.returnedTree = "returnAST"
	t.lazyTrees = true
	t.addChild = "astFactory->addASTChild(currentAST, $ARefAST($1));"
	t.makeRoot = "astFactory->makeASTRoot(currentAST, $ARefAST($1));"
	t.resultWasSet = `currentAST.root = $1;
		if ($1 != $Z && $1->getFirstChild() != $Z) currentAST.child = $1->getFirstChild();
		else currentAST.child = $1;
		currentAST.advanceChildToEnd();`
	t.setText = "{ text.erase(_begin); text += $1; }"
	t.appendText = "text += $1"
	t.getText = "$T"
	if w.Kind == grammar.TreeParser {
		t.ahead = "_t->getType()"
		t.ready = "if (_t == $Z) _t = ASTNULL;"
		t.current = "_t == $D(ASTNULL) ? $Z : _t"
		t.match = "match($ARefAST(_t), $1);"
		t.matchNot = "matchNot($ARefAST(_t), $1);"
		t.matchSet = "match($ARefAST(_t), $1);"
		t.matchAny = "if (_t == $Z) throw $AMismatchedTokenException();"
		t.advance = "_t = _t->getNextSibling();"
		t.anyRoot = "if (_t == $Z || _t == $D(ASTNULL)) throw $AMismatchedTokenException();"
		t.descend = "$N _parent$1 = _t;\n_t = _t->getFirstChild();"
		t.ascend = "_t = _parent$1->getNextSibling();"
		t.descendTree = "$AASTPair _outer$1 = currentAST;\ncurrentAST.root = currentAST.child;\ncurrentAST.child = $Z;"
	}
	w.templates = t
	return cpp{w}
}

func (cpp) fit(c *plan.Choice) *plan.Choice { return c }
func (c cpp) caseLabels(labels []string)    { c.openCase(labels) }

func (c cpp) tokenName(t *vocabulary.Token) string {
	if t.Type == vocabulary.EOF {
		return c.expand("$AToken::EOF_TYPE")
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
			c.print(c.templates.match, c.char(char))
		}
		return
	}
	c.print(c.templates.match, c.quote(string(chars)))
}

func (c cpp) quoteCode(text string, at grammar.Place) {
	if !c.file.HashLines || strings.TrimSpace(text) == "" {
		c.printCode(text)
		return
	}
	c.print("#line $1 $2", itoa(int(at.Line())+leadingLines(text)), c.quote(c.Names[at.Source.ID]))
	c.printCode(text)
	c.print("#line $1 $2", itoa(c.line()+1), c.quote(c.name))
}

func (c cpp) create(from, _ string) string {
	return c.expand(c.byKind("", "astFactory->create($1)", "astFactory->create($ARefAST($1))"), from)
}

func (c cpp) newNode(args []string) string {
	if len(args) == 1 && c.mayBeNode(args[0]) {
		// A node of the user's type does not convert by itself.
		return c.expand("astFactory->create($ARefAST($1))", args[0])
	}
	return c.expand("astFactory->create($1)", strings.Join(args, ", "))
}

// mayBeNode guesses whether the one argument of #[...] is a node, and not a token or a token's type.
func (c cpp) mayBeNode(arg string) bool {
	if c.tokens.Constant(arg) != nil || strings.Contains(arg, "LT(") {
		return false
	}
	return c.NodeType != "" || strings.HasSuffix(arg, "_AST")
}

func (c cpp) newTree(nodes []string) string {
	var adds strings.Builder
	for _, node := range nodes {
		adds.WriteString(c.expand("->add($ARefAST($1))", node))
	}
	return c.expand("$N(astFactory->make((new $AASTArray($1))$2))", itoa(len(nodes)), adds.String())
}

func (c cpp) handle(t *plan.Try) {
	const rethrow = "if (inputState->guessing != 0) throw;"
	for _, h := range t.Handlers {
		c.print("} catch ($1) {", inline(h.Parameter))
		c.printIf(c.Guesses, rethrow)
		c.code(h.Code)
	}
	if t.Handlers == nil {
		c.print("} catch ($ARecognitionException& ex) {")
		c.printIf(c.Guesses, rethrow)
		c.print("reportError(ex);")
		if c.Kind == grammar.TreeParser {
			c.print("if (_t != $Z) _t = _t->getNextSibling();")
		} else {
			c.print("recover(ex, $1);", c.setName(t.Follow, true))
		}
	}
	c.print("}")
}

// signature returns a method's name and its parameters.
func (c cpp) signature(m *plan.Method, parameters string) string {
	implicit := c.byKind("bool _createToken", "", c.expand("$N _t"))
	return c.methodName(m) + "(" + joinNonEmpty(", ", implicit, parameters) + ")"
}

func (c cpp) rule(m *plan.Method) {
	c.begin(m)
	c.printCode(m.Syntax.Doc.Text)
	typ, result := c.returned(m.Rule)
	c.print("$1 $C::$2 {", typ, c.signature(m, withoutValues(m.Args)))
	c.printIf(c.traces(), "Tracer _tracer(this, $1"+c.byKind("", "", ", $ARefAST(_t)")+");", c.quote(c.methodName(m)))
	if result != "" {
		c.quoteCode(written(m.Returns)+";", m.Returns.At)
	}
	if c.Kind == grammar.Lexer {
		c.print(`int _ttype = $1;
			$ARefToken _token;
			$Sstring::size_type _begin = text.length(), _saveIndex = 0;
			(void)_saveIndex;`, c.tokenType(m.Type))
	}
	c.body()
	c.printIf(c.BuildAST, "returnAST = $1;", c.result())
	c.printIf(m.TestLiterals && m.Access == "public", "_ttype = testLiteralsTable(_ttype);")
	c.printIf(m.TestLiterals && m.Access != "public", "_ttype = testLiteralsTable($T, _ttype);")
	c.print(c.byKind(`if (_createToken && _token == $AnullToken && _ttype != $AToken::SKIP) {
			_token = makeToken(_ttype);
			if (_begin == 0) _token->setText(text);
			else _token->setText($T);
		}
		_returnToken = _token;`, "", "_retTree = _t;"))
	c.printIf(result != "", "return $1;", result)
	c.print("}")
}
