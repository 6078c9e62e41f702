package target

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
	"github.com/frontd/frontd/frontends/antlr/internal/vocabulary"
)

type java struct{ *writer }

func newJava(w *writer) target {
	w.define('C', w.Name)
	w.define('N', cmp.Or(w.NodeType, "AST"))
	w.define('Z', "null")
	if w.NodeType != "" {
		w.define('D', "("+w.NodeType+")")
	}
	w.define('T', "new String(text.getBuffer(), _begin, text.length() - _begin)")

	t := cLike(w)
	t.remember = "final int $1 = $2;"
	t.inSet = "$1.member($2)"
	t.fail = "throw _noViableAlt(" + w.byKind("", "", "_t") + ");"
	t.flag = "boolean $1 = false;"
	t.labelledLoop = "_loop$1: for (;;) {"
	t.leaveLoop = "break _loop$1;"
	t.guess = w.byKind("int _mark$1 = mark();", "int _mark$1 = mark();", "AST _mark$1 = _t;") + `
		_guess$1 = true;
		inputState.guessing++;
		try {`
	t.endGuess = `} catch (RecognitionException _e$1) {
		_guess$1 = false;
		}
		` + w.byKind("rewind(_mark$1);", "rewind(_mark$1);", "_t = _mark$1;") + `
		inputState.guessing--;`
	t.cannotFail = "if (false) throw new RecognitionException();"
	t.notGuessing = "inputState.guessing == 0"
	t.assert = "if (!($1)) throw new SemanticException($2);"
	t.matchAny = w.byKind("matchNot(EOF_CHAR);", "matchNot(EOF);", "")
	t.endDrop = "text.setLength(_saveIndex);"
	t.tokenType = "Token"
	t.noToken = "null"
	t.classType = "$1"
	t.noObject = "null"
	t.startTree = "returnAST = null;\nASTPair currentAST = new ASTPair();"
	t.addChild = "astFactory.addASTChild(currentAST, $1);"
	t.makeRoot = "astFactory.makeASTRoot(currentAST, $1);"
	t.returnedTree = "$D(returnAST)"
	t.resultWasSet = `currentAST.root = $1;
		currentAST.child = $1 != null && $1.getFirstChild() != null ? $1.getFirstChild() : $1;
		currentAST.advanceChildToEnd();`
	t.setText = "text.setLength(_begin); text.append($1)"
	t.appendText = "text.append($1)"
	t.getText = "$T"
	if w.Kind == grammar.TreeParser {
		t.ahead = "_t.getType()"
		t.ready = "if (_t == null) _t = ASTNULL;"
		t.match = "match(_t, $1);"
		t.matchNot = "matchNot(_t, $1);"
		t.matchSet = "match(_t, $1);"
		t.matchAny = "if (_t == null) throw new MismatchedTokenException();"
		t.anyRoot = t.matchAny
		t.advance = "_t = _t.getNextSibling();"
		t.descend = "AST _parent$1 = _t;\n_t = _t.getFirstChild();"
		t.ascend = "_t = _parent$1.getNextSibling();"
		t.descendTree = "ASTPair _outer$1 = currentAST.copy();\ncurrentAST.root = currentAST.child;\ncurrentAST.child = null;"
	}
	w.templates = t
	return java{w}
}

func (java) tokenName(t *vocabulary.Token) string     { return t.Name }
func (j java) caseLabels(labels []string)             { j.openCase(labels) }
func (j java) quoteCode(text string, _ grammar.Place) { j.printCode(text) }
func (java) char(c rune) string                       { return "'" + javaChar(c, '\'') + "'" }

func (j java) matchText(chars []rune) {
	// A class has room for 65,535 constants, of which a rule takes three and a string two more.
	const maxRulesWithStrings = 10_000
	if len(j.Methods) <= maxRulesWithStrings {
		j.print("match($1);", javaString(chars))
		return
	}
	for _, c := range chars {
		j.print(j.templates.match, j.char(c))
	}
}

func (java) quote(text string) string { return javaString(units(text)) }

// units returns a text in UTF-16.
func units(text string) []rune {
	// Chars reads a literal, so the text is made one.
	return syntax.Chars(`"` + strings.ReplaceAll(text, `\`, `\\`) + `"`)
}

// javaChar never writes \u for a line end or a quote, which Java would take for the thing itself.
func javaChar(c, quote rune) string {
	switch {
	case c == '\n':
		return `\n`
	case c == '\r':
		return `\r`
	case c == '\t':
		return `\t`
	case c == quote || c == '\\':
		return `\` + string(c)
	case c > 0xFF:
		return fmt.Sprintf(`\u%04x`, c)
	case c < ' ' || c > '~':
		return fmt.Sprintf(`\%03o`, c)
	}
	return string(c)
}

func javaString(chars []rune) string {
	out := append(make([]byte, 0, 64), '"')
	for _, c := range chars {
		out = append(out, javaChar(c, '"')...)
	}
	return string(append(out, '"'))
}

func (j java) create(from, class string) string {
	switch {
	case class == "":
		return j.expand("$DastFactory.create($1)", from)
	case j.Kind == grammar.TreeParser:
		return j.expand("_t == null ? null : ($1)astFactory.create(_t.getType(), _t.getText(), $2)", class, j.quote(class))
	}
	return j.expand("($1)astFactory.create($2, $3)", class, from, j.quote(class))
}

func (j java) newNode(args []string) string {
	if t := j.tokens.Lookup(args[0]); t != nil && t.NodeClass != "" && len(args) < 3 {
		return j.expand("($1)astFactory.create($2, $3, $4)", t.NodeClass, args[0], nodeText(args), j.quote(t.NodeClass))
	}
	return j.expand("$DastFactory.create($1)", strings.Join(args, ", "))
}

func (j java) newTree(nodes []string) string {
	return j.expand("$DastFactory.make(new ASTArray($1).add($2))", itoa(len(nodes)), strings.Join(nodes, ").add("))
}

func (j java) handle(t *plan.Try) {
	catch := func(parameter string) {
		_, name := splitName(strings.TrimSpace(parameter))
		j.print("} catch ($1) {", inline(parameter))
		j.printIf(j.Guesses, "if (inputState.guessing != 0) throw $1;", name)
	}
	for _, h := range t.Handlers {
		catch(h.Parameter)
		j.code(h.Code)
	}
	if t.Handlers == nil {
		catch("RecognitionException ex")
		j.print("reportError(ex);")
		switch {
		case j.Kind == grammar.TreeParser:
			j.print("if (_t != null) _t = _t.getNextSibling();")
		case j.Kind == grammar.Lexer && !j.MayOverride("recover"):
			j.print("consume();\nconsumeUntil($1);", j.setName(t.Follow, true)) // CharScanner has no recover
		default:
			j.print("recover(ex, $1);", j.setName(t.Follow, true))
		}
	}
	j.print("}")
}

// exceptions returns those that any rule may throw.
func (j java) exceptions() string {
	return "RecognitionException" + j.byKind(", CharStreamException, TokenStreamException", ", TokenStreamException", "")
}

func (j java) rule(m *plan.Method) {
	j.begin(m)
	j.printCode(m.Syntax.Doc.Text)
	typ, result := j.returned(m.Rule)
	name := j.methodName(m)
	throws := j.exceptions()
	for _, t := range m.Syntax.Throws {
		throws += ", " + t.Text
	}
	parameters := joinNonEmpty(", ", j.byKind("boolean _createToken", "", "AST _t"), written(m.Args))
	j.print("$1 final $2 $3($4) throws $5 {", m.Access, typ, name, parameters, throws)
	j.printIf(result != "", "$1;", written(m.Returns))
	traced := j.quote(name) + j.byKind("", "", ", _t")
	j.printIf(j.traces(), "traceIn($1);\ntry {", traced)
	if j.Kind == grammar.Lexer {
		j.print("int _ttype = $1, _begin = text.length(), _saveIndex;\nToken _token = null;", j.tokenType(m.Type))
	}
	j.body()
	j.printIf(j.BuildAST, "returnAST = $1;", j.result())
	j.printIf(m.TestLiterals && m.Access == "public", "_ttype = testLiteralsTable(_ttype);")
	j.printIf(m.TestLiterals && m.Access != "public", "_ttype = testLiteralsTable($T, _ttype);")
	j.print(j.byKind(`if (_createToken && _token == null && _ttype != Token.SKIP) {
			_token = makeToken(_ttype);
			_token.setText($T);
		}
		_returnToken = _token;`, "", "_retTree = _t;"))
	j.printIf(result != "", "return $1;", result)
	j.printIf(j.traces(), "} finally {\ntraceOut($1);\n}", traced)
	j.print("}")
}
