package target

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

func (j java) start(class string) {
	j.open(class + ".java")
	j.blank()
	j.copyCode(j.file.Headers[""])
	j.blank()
}

func (j java) tokenTypes() Output {
	j.start(j.tokens.Name + "TokenTypes")
	j.print("public interface $1TokenTypes {\nint EOF = 1;\nint NULL_TREE_LOOKAHEAD = 3;", j.tokens.Name)
	for _, t := range j.tokens.User() {
		j.printIf(t.Name != "", "int $1 = $2;", t.Name, itoa(t.Type))
	}
	j.print("}")
	return j.output()
}

// imports writes those of antlr.Tool's class. Actions count on them, and one more could clash with the header's.
func (j java) imports() {
	names := "ANTLRException RecognitionException SemanticException Token collections.impl.BitSet " + j.byKind(
		`ANTLRHashString ByteBuffer CharBuffer CharScanner CharStreamException CharStreamIOException CommonToken InputBuffer
		LexerSharedInputState MismatchedCharException NoViableAltForCharException TokenStream TokenStreamException
		TokenStreamIOException TokenStreamRecognitionException`,
		`LLkParser MismatchedTokenException NoViableAltException ParserSharedInputState TokenBuffer TokenStream
		TokenStreamException TokenStreamIOException`,
		"ASTPair MismatchedTokenException NoViableAltException TreeParser collections.AST collections.impl.ASTArray")
	if j.Kind == grammar.Parser && j.BuildAST {
		names += " ASTFactory ASTPair collections.AST collections.impl.ASTArray"
	}
	for name := range strings.FieldsSeq(names) {
		j.print("import antlr.$1;", name)
	}
	j.printIf(j.Kind == grammar.Lexer, "import java.io.InputStream;\nimport java.io.Reader;")
	j.printIf(j.Kind == grammar.Lexer || j.Kind == grammar.Parser && j.BuildAST, "import java.util.Hashtable;")
	j.blank()
}

func (j java) recognizer() []Output {
	j.start(j.Name)
	j.imports()
	j.copyCode(j.Preamble)
	j.printCode(j.Class.Syntax.Doc.Text)
	j.print("$1 class $C extends $2 implements $3 {",
		cmp.Or(j.ClassPrefix, "public"),
		cmp.Or(j.Superclass, j.byKind("antlr.CharScanner", "antlr.LLkParser", "antlr.TreeParser")),
		joinNonEmpty(", ", j.tokens.Name+"TokenTypes", j.byKind("TokenStream", "", ""), j.ClassSuffix))
	j.code(j.MemberCode)
	j.blank()
	switch j.Kind {
	case grammar.Lexer:
		j.lexerConstructors()
		j.nextToken()
	case grammar.Parser:
		j.parserConstructors()
	case grammar.TreeParser:
		j.print("public $C() {\ntokenNames = _tokenNames;\n}")
	}
	j.rules()
	j.noViableAlt()
	j.tables()
	j.print("}")
	return []Output{j.output()}
}

// elementsPerPiece is enough work to be worth a goroutine.
const elementsPerPiece = 8192

// rules writes those of a large grammar in pieces, on all cores. How many depends only on the grammar, and so does the output.
func (j java) rules() {
	pieces := min(j.Size/elementsPerPiece, len(j.Methods))
	if pieces < 2 {
		j.reserve(j.Size)
		for _, m := range j.Methods {
			j.rule(m)
		}
		j.writeParts()
		return
	}
	j.writeParts() // of nextToken
	writers := make([]*writer, pieces)
	j.log.Parallel(pieces, func(i int, log *grammar.Log) {
		w := newWriter(j.file, j.Recognizer, j.tokens, j.Options, log)
		w.buffer = &buffer{indent: j.indent}
		w.suffix = "_" + itoa(i)
		w.reserve(j.Size / pieces)
		piece := newTarget(grammar.Java, w).(java)
		for _, m := range j.Methods[i*len(j.Methods)/pieces : (i+1)*len(j.Methods)/pieces] {
			piece.rule(m)
		}
		piece.writeParts()
		writers[i] = w
	})
	before := [][]byte{j.text}
	for _, w := range writers {
		before = append(before, w.text)
		j.sets = append(j.sets, w.sets...)
	}
	j.buffer = &buffer{name: j.name, earlier: before, indent: j.indent}
}

func (j java) lexerConstructors() {
	j.print(`public $C(InputStream in) { this(new ByteBuffer(in)); }
		public $C(Reader in) { this(new CharBuffer(in)); }
		public $C(InputBuffer ib) { this(new LexerSharedInputState(ib)); }
		public $C(LexerSharedInputState state) {
			super(state);
			caseSensitiveLiterals = $1;
			setCaseSensitive($2);
			literals = new Hashtable();`, strconv.FormatBool(j.CaseSensitiveLiterals), strconv.FormatBool(j.CaseSensitive))
	literals := j.tokens.Literals()
	if len(literals) > maxListed {
		j.packedLiterals(literals)
		return
	}
	for _, t := range literals {
		text := javaString(syntax.Chars(t.Literal))
		j.print("literals.put(new ANTLRHashString($1, this), java.lang.Integer.valueOf($2));", text, itoa(t.Type))
	}
	j.print("}")
}

func (j java) parserConstructors() {
	setUp := "tokenNames = _tokenNames;"
	if j.BuildAST {
		setUp += "\nbuildTokenTypeASTClassMap();\nastFactory = new ASTFactory(getTokenTypeToASTClassMap());"
	}
	for _, input := range []string{"TokenBuffer", "TokenStream"} {
		j.print("public $C($1 input) { this(input, $2); }\nprotected $C($1 input, int k) {\nsuper(input, k);\n"+setUp+"\n}", input, itoa(j.K))
	}
	j.print("public $C(ParserSharedInputState state) {\nsuper(state, $1);\n"+setUp+"\n}", itoa(j.K))
	if !j.BuildAST {
		return
	}
	j.print("\nprotected void buildTokenTypeASTClassMap() {\ntokenTypeToASTClassMap = null;")
	first := true
	for _, t := range j.tokens.User() {
		if t.NodeClass != "" {
			j.printIf(first, "tokenTypeToASTClassMap = new Hashtable();")
			j.print("tokenTypeToASTClassMap.put(java.lang.Integer.valueOf($1), $2.class);", itoa(t.Type), t.NodeClass)
			first = false
		}
	}
	j.print("}")
}

func (j java) nextToken() {
	j.print("\npublic Token nextToken() throws TokenStreamException {\ntry {")
	if j.Dispatch == nil {
		j.print("uponEOF();\nreturn new CommonToken(Token.EOF_TYPE, \"\");")
	} else {
		j.nextTokenLoop(nextTokenTemplates{
			start:   "Token _token = null;\nint _ttype = Token.INVALID_TYPE;",
			atEnd:   "_returnToken = makeToken(Token.EOF_TYPE);",
			deliver: "if (_returnToken == null) continue;\n_ttype = $1;\n_returnToken.setType(_ttype);",
			typ:     "_returnToken.getType()",
			catch:   "RecognitionException",
			rethrow: "throw new TokenStreamRecognitionException(e);",
		})
	}
	j.print(`} catch (CharStreamIOException e) {
			throw new TokenStreamIOException(e.io);
		} catch (CharStreamException e) {
			throw new TokenStreamException(e.getMessage());
		}
		}`)
}

func (j java) noViableAlt() {
	typ := j.byKind("NoViableAltForCharException", "NoViableAltException", "NoViableAltException")
	create := "new " + typ + j.byKind("((char)LA(1), getFilename(), getLine(), getColumn())", "(LT(1), getFilename())", "(_t)")
	j.print("\nprivate $1 _noViableAlt$2 {", typ, j.byKind("() throws CharStreamException", "() throws TokenStreamException", "(AST _t)"))
	j.printIf(j.Guesses, `// No one sees why a guess fails, so one exception and its stack trace serve for all.
		if (inputState.guessing != 0) return _wrongGuess != null ? _wrongGuess : (_wrongGuess = $1);`, create)
	j.print("return $1;\n}", create)
	j.printIf(j.Guesses, "private $1 _wrongGuess;", typ)
}

func (j java) tables() {
	if j.Kind != grammar.Lexer && len(j.tokens.Tokens) > maxListed {
		j.packedTokenNames()
	} else if j.Kind != grammar.Lexer {
		j.print("\npublic static final String[] _tokenNames = {")
		j.tokenNames()
		j.print("};")
	}
	if j.sets == nil {
		return
	}
	j.print(`
		// Each two characters are the ends of a range.
		private static BitSet _set(String ranges) {
			long[] words = new long[ranges.length() == 0 ? 1 : ranges.charAt(ranges.length() - 1) / 64 + 1];
			for (int i = 0; i < ranges.length(); i += 2) {
				for (int n = ranges.charAt(i); n <= ranges.charAt(i + 1); n++) words[n / 64] |= 1L << n;
			}
			return new BitSet(words);
		}`)
	for _, s := range j.sets {
		var ends []rune
		for _, r := range s.Set {
			ends = append(ends, r.Lo, r.Hi)
		}
		j.print("public static final BitSet $1 = _set($2);", s.name, longJavaString(ends))
	}
}
