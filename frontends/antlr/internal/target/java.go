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

	b := cLike(w)
	b.remember = "final int $1 = $2;"
	b.inSet = "$1.member($2)"
	b.fail = "throw _noViableAlt(" + w.byKind("", "", "_t") + ");"
	b.flag = "boolean $1 = false;"
	b.labelledLoop = "_loop$1: for (;;) {"
	b.leaveLoop = "break _loop$1;"
	b.guess = w.byKind("int _mark$1 = mark();", "int _mark$1 = mark();", "AST _mark$1 = _t;") + `
		_guess$1 = true;
		inputState.guessing++;
		try {`
	b.endGuess = `} catch (RecognitionException _e$1) {
		_guess$1 = false;
		}
		` + w.byKind("rewind(_mark$1);", "rewind(_mark$1);", "_t = _mark$1;") + `
		inputState.guessing--;`
	b.cannotFail = "if (false) throw new RecognitionException();"
	b.notGuessing = "inputState.guessing == 0"
	b.assert = "if (!($1)) throw new SemanticException($2);"
	b.matchAny = w.byKind("matchNot(EOF_CHAR);", "matchNot(EOF);", "")
	b.endDrop = "text.setLength(_saveIndex);"
	b.tokenType = "Token"
	b.noToken = "null"
	b.classType = "$1"
	b.noObject = "null"
	b.startTree = "returnAST = null;\nASTPair currentAST = new ASTPair();"
	b.addChild = "astFactory.addASTChild(currentAST, $1);"
	b.makeRoot = "astFactory.makeASTRoot(currentAST, $1);"
	b.returnedTree = "$D(returnAST)"
	b.resultWasSet = `currentAST.root = $1;
		currentAST.child = $1 != null && $1.getFirstChild() != null ? $1.getFirstChild() : $1;
		currentAST.advanceChildToEnd();`
	b.setText = "text.setLength(_begin); text.append($1)"
	b.appendText = "text.append($1)"
	b.getText = "$T"
	if w.Kind == grammar.TreeParser {
		b.ahead = "_t.getType()"
		b.ready = "if (_t == null) _t = ASTNULL;"
		b.match = "match(_t, $1);"
		b.matchNot = "matchNot(_t, $1);"
		b.matchSet = "match(_t, $1);"
		b.matchAny = "if (_t == null) throw new MismatchedTokenException();"
		b.anyRoot = b.matchAny
		b.advance = "_t = _t.getNextSibling();"
		b.descend = "AST _parent$1 = _t;\n_t = _t.getFirstChild();"
		b.ascend = "_t = _parent$1.getNextSibling();"
		b.descendTree = "ASTPair _outer$1 = currentAST.copy();\ncurrentAST.root = currentAST.child;\ncurrentAST.child = null;"
	}
	w.book = b
	return java{w}
}

func (java) tokenName(t *vocabulary.Token) string     { return t.Name }
func (j java) caseLabels(labels []string)             { j.openCase(labels) }
func (j java) matchText(chars []rune)                 { j.say("match($1);", javaString(chars)) }
func (j java) quoteCode(text string, _ grammar.Place) { j.sayCode(text) }
func (java) char(c rune) string                       { return "'" + javaChar(c, '\'') + "'" }

func (java) quote(text string) string {
	return javaString(syntax.Chars(`"` + strings.ReplaceAll(text, `\`, `\\`) + `"`))
}

// javaChar never writes \u for a line end or a quote, which Java would take for the thing itself.
func javaChar(c, quote rune) string {
	switch i := strings.IndexRune("\n\r\t", c); {
	case i >= 0:
		return `\` + "nrt"[i:i+1]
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
	out := []byte{'"'}
	for _, c := range chars {
		out = append(out, javaChar(c, '"')...)
	}
	return string(append(out, '"'))
}

func (j java) create(from, class string) string {
	switch {
	case class == "":
		return j.spell("$DastFactory.create($1)", from)
	case j.Kind == grammar.TreeParser:
		return j.spell("_t == null ? null : ($1)astFactory.create(_t.getType(), _t.getText(), $2)", class, j.quote(class))
	}
	return j.spell("($1)astFactory.create($2, $3)", class, from, j.quote(class))
}

func (j java) newNode(args []string) string {
	if t := j.tokens.Lookup(args[0]); t != nil && t.NodeClass != "" && len(args) < 3 {
		return j.spell("($1)astFactory.create($2, $3, $4)", t.NodeClass, args[0], append(args, `""`)[1], j.quote(t.NodeClass))
	}
	return j.spell("$DastFactory.create($1)", strings.Join(args, ", "))
}

func (j java) newTree(nodes []string) string {
	return j.spell("$DastFactory.make(new ASTArray($1).add($2))", itoa(len(nodes)), strings.Join(nodes, ").add("))
}

func (j java) handle(t *plan.Try) {
	catch := func(parameter string) {
		_, name := splitName(strings.TrimSpace(parameter))
		j.say("} catch ($1) {", inline(parameter))
		j.sayIf(j.Guesses, "if (inputState.guessing != 0) throw $1;", name)
	}
	for _, h := range t.Handlers {
		catch(h.Parameter)
		j.code(h.Code)
	}
	if t.Handlers == nil {
		catch("RecognitionException ex")
		j.say("reportError(ex);")
		switch {
		case j.Kind == grammar.TreeParser:
			j.say("if (_t != null) _t = _t.getNextSibling();")
		case j.Kind == grammar.Lexer && j.Superclass == "" && !strings.Contains(written(j.Members), "recover"):
			j.say("consume();\nconsumeUntil($1);", j.setName(t.Follow, true)) // CharScanner has no recover
		default:
			j.say("recover(ex, $1);", j.setName(t.Follow, true))
		}
	}
	j.say("}")
}

func (j java) rule(m *plan.Method) {
	j.begin(m)
	j.sayCode(m.Syntax.Doc.Text)
	typ, result := j.returned(m.Rule)
	name := j.byKind("m", "", "") + m.Name
	throws := j.byKind("RecognitionException, CharStreamException, TokenStreamException", "RecognitionException, TokenStreamException", "RecognitionException")
	for _, t := range m.Syntax.Throws {
		throws += ", " + t.Text
	}
	j.say("$1 final $2 $3($4) throws $5 {", m.Access, typ, name, joinNonEmpty(", ", j.byKind("boolean _createToken", "", "AST _t"), written(m.Args)), throws)
	j.sayIf(result != "", "$1;", written(m.Returns))
	traced := j.quote(name) + j.byKind("", "", ", _t")
	j.sayIf(j.traces(), "traceIn($1);\ntry {", traced)
	if j.Kind == grammar.Lexer {
		j.say("int _ttype = $1, _begin = text.length(), _saveIndex;\nToken _token = null;", j.tokenType(m.Type))
	}
	j.body()
	j.sayIf(j.BuildAST, "returnAST = $1;", j.result())
	j.sayIf(m.TestLiterals && m.Access == "public", "_ttype = testLiteralsTable(_ttype);")
	j.sayIf(m.TestLiterals && m.Access != "public", "_ttype = testLiteralsTable($T, _ttype);")
	j.say(j.byKind(`if (_createToken && _token == null && _ttype != Token.SKIP) {
			_token = makeToken(_ttype);
			_token.setText($T);
		}
		_returnToken = _token;`, "", "_retTree = _t;"))
	j.sayIf(result != "", "return $1;", result)
	j.sayIf(j.traces(), "} finally {\ntraceOut($1);\n}", traced)
	j.say("}")
}
