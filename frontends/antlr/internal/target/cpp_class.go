package target

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/set"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// namespace opens or closes the file's namespaces, and indents nothing.
func (c cpp) namespace(template string) {
	for name := range strings.SplitSeq(c.file.Namespace, "::") {
		c.printIf(name != "", "$1", c.expand(template, name))
	}
}

const openNamespace, closeNamespace = "namespace $1 {", "}"

func (c cpp) tokenTypes() Output {
	c.open(c.tokens.Name + "TokenTypes.hpp")
	c.print(`#ifndef INC_$1TokenTypes_hpp_
		#define INC_$1TokenTypes_hpp_

		#ifndef CUSTOM_API
		#define CUSTOM_API
		#endif

		#ifdef __cplusplus`, c.tokens.Name)
	c.namespace(openNamespace)
	c.print("struct CUSTOM_API $1TokenTypes {\n#endif\nenum {\nEOF_ = 1,", c.tokens.Name)
	for _, t := range c.tokens.User() {
		c.printIf(t.Name != "", "$1 = $2,", t.Name, itoa(t.Type))
	}
	c.print("NULL_TREE_LOOKAHEAD = 3\n};\n#ifdef __cplusplus\n};")
	c.namespace(closeNamespace)
	c.print("#endif\n#endif")
	return c.output()
}

func (c cpp) include(names string) {
	for name := range strings.FieldsSeq(names) {
		c.print("#include <antlr/$1.hpp>", name)
	}
}

func (c cpp) base() string {
	return cmp.Or(c.Superclass, c.expand(c.byKind("$ACharScanner", "$ALLkParser", "$ATreeParser")))
}

func (c cpp) recognizer() []Output {
	c.open(c.Name + ".cpp")
	c.code(c.HeaderCode["pre_include_cpp"])
	c.print(`#include "$C.hpp"`)
	c.include(c.byKind(`CharBuffer TokenStreamException TokenStreamIOException TokenStreamRecognitionException
		CharStreamException CharStreamIOException NoViableAltForCharException`,
		"NoViableAltException SemanticException ASTFactory",
		"Token AST NoViableAltException MismatchedTokenException SemanticException BitSet"))
	c.code(c.HeaderCode["post_include_cpp"])
	c.blank()
	c.namespace(openNamespace)
	c.code(c.PreambleCode)
	if !c.NoConstructors {
		for _, k := range c.constructors() {
			c.print("\n$C::$C($1) : $2($3) {$4}", k.parameters, c.base(), k.baseArguments, c.byKind(" initLiterals(); ", "", ""))
		}
	}
	if c.Kind == grammar.Lexer {
		c.lexerMethods()
	}
	c.reserve(c.Size)
	for _, m := range c.Methods {
		c.rule(m)
	}

	// The header declares the sets that the rules have used, and its members may use more.
	definitions := c.buffer
	header := c.header()
	c.buffer = definitions
	c.tables()
	c.namespace(closeNamespace)
	return []Output{header, c.output()}
}

type constructor struct{ access, parameters, baseArguments string }

func (c cpp) constructors() (all []constructor) {
	add := func(access, parameters, baseArguments string) {
		all = append(all, constructor{access: access, parameters: c.expand(parameters), baseArguments: c.expand(baseArguments)})
	}
	k := itoa(c.K)
	exact := strconv.FormatBool(c.CaseSensitive)
	switch c.Kind {
	case grammar.Lexer:
		add("public", "$Sistream& in", "new $ACharBuffer(in), "+exact)
		add("public", "$AInputBuffer& ib", "ib, "+exact)
		add("public", "const $ALexerSharedInputState& state", "state, "+exact)
	case grammar.Parser:
		add("protected", "$ATokenBuffer& input, int k_", "input, k_")
		add("protected", "$ATokenStream& input, int k_", "input, k_")
		add("public", "$ATokenBuffer& input", "input, "+k)
		add("public", "$ATokenStream& input", "input, "+k)
		add("public", "const $AParserSharedInputState& state", "state, "+k)
	case grammar.TreeParser:
		add("public", "", "")
	}
	return all
}

func (c cpp) lexerMethods() {
	c.print("\nvoid $C::initLiterals() {")
	if literals := c.tokens.Literals(); len(literals) > 0 {
		// A compiler takes far longer over thousands of statements than over a table.
		c.print("static const struct { const char* text; int type; } _all[] = {")
		for _, t := range literals {
			c.print("{$1, $2},", c.quote(syntax.Bytes(t.Literal)), itoa(t.Type))
		}
		c.print("};\nfor (unsigned _i = 0; _i < $1; _i++) literals[_all[_i].text] = _all[_i].type;", itoa(len(literals)))
	}
	c.print("}\n\n$ARefToken $C::nextToken() {\ntry {")
	if c.Dispatch == nil {
		c.print(`return $ARefToken(new $ACommonToken($AToken::EOF_TYPE, ""));`)
	} else {
		c.nextTokenLoop(nextTokenTemplates{
			start:   "int _ttype = $AToken::INVALID_TYPE;",
			atEnd:   "_returnToken = makeToken($AToken::EOF_TYPE);",
			deliver: "if (!_returnToken) continue;\n_ttype = $1;\n_returnToken->setType(_ttype);",
			typ:     "_returnToken->getType()",
			catch:   "$ARecognitionException&",
			rethrow: "throw $ATokenStreamRecognitionException(e);",
		})
	}
	c.print(`} catch ($ACharStreamIOException& e) {
			throw $ATokenStreamIOException(e.io);
		} catch ($ACharStreamException& e) {
			throw $ATokenStreamException(e.getMessage());
		}
		}`)
}

func (c cpp) header() Output {
	c.open(c.Name + ".hpp")
	c.print("#ifndef INC_$C_hpp_\n#define INC_$C_hpp_\n\n")
	c.code(c.HeaderCode["pre_include_hpp"])
	c.include("config " + c.byKind("CommonToken InputBuffer BitSet", "TokenStream TokenBuffer", ""))
	c.print(`#include "$1TokenTypes.hpp"`, c.tokens.Name)
	if c.Superclass == "" {
		c.include(c.byKind("CharScanner", "LLkParser", "TreeParser"))
	}
	c.code(c.HeaderCode["post_include_hpp"])
	c.blank()
	c.namespace(openNamespace)
	c.code(c.HeaderCode[""])
	c.printCode(c.Class.Syntax.Doc.Text)
	c.print("class CUSTOM_API $C : public $1 {", joinNonEmpty(", ", c.base(), "public "+c.tokens.Name+"TokenTypes", c.ClassSuffix))
	c.code(c.MemberCode)
	c.declareMethods()
	c.print(`private:
		template <unsigned _n> static bool _has(const unsigned long (&_words)[_n], unsigned _symbol) {
			return _symbol / 32 < _n && (_words[_symbol / 32] >> _symbol % 32 & 1) != 0;
		}`)
	for _, s := range c.sets {
		c.print("static const unsigned long $1_words[$2];", s.name, itoa(wordCount(s.Set)))
		c.printIf(s.object, "static const $ABitSet $1;", s.name)
	}
	c.print("};\n\n")
	c.namespace(closeNamespace)
	c.print("#endif")
	return c.output()
}

func (c cpp) declareMethods() {
	access := ""
	setAccess := func(section string) {
		c.printIf(section != access, section+":")
		access = section
	}
	if !c.NoConstructors {
		for _, k := range c.constructors() {
			setAccess(k.access)
			c.print("$C($1);", k.parameters)
		}
	}
	for _, m := range c.Methods {
		setAccess(m.Access)
		typ, _ := c.returned(m.Rule)
		c.print("$1 $2;", typ, c.signature(m, written(m.Args)))
	}
	setAccess("public")
	if c.Kind == grammar.Lexer {
		c.print(`$ARefToken nextToken();
			bool getCaseSensitiveLiterals() const { return $1; }
			private:
			void initLiterals();`, strconv.FormatBool(c.CaseSensitiveLiterals))
		return
	}
	c.print(`$1void initializeASTFactory($AASTFactory& factory);
		int getNumTokens() const { return NUM_TOKENS; }
		const char* getTokenName(int type) const { return type > getNumTokens() ? 0 : tokenNames[type]; }
		const char* const* getTokenNames() const { return tokenNames; }
		$ARefAST getAST() { return $ARefAST(returnAST); }
		protected:
		$N returnAST;`, c.byKind("", "", "static "))
	c.printIf(c.Kind == grammar.TreeParser, "$N _retTree;")
	c.print("private:\nstatic const char* tokenNames[];\nenum { NUM_TOKENS = $1 };", itoa(c.tokens.Max()+1))
}

// wordCount is the length of a set in libantlr's words, of which only 32 bits count.
func wordCount(s set.Set) int {
	if len(s) == 0 {
		return 1
	}
	return int(s[len(s)-1].Hi)/32 + 1
}

func (c cpp) tables() {
	if c.Kind != grammar.Lexer {
		c.factory()
		c.print("\nconst char* $C::tokenNames[] = {")
		c.tokenNames()
		c.print("0\n};")
	}
	for _, s := range c.sets {
		words := make([]uint32, wordCount(s.Set))
		for symbol := range s.All() {
			words[symbol/32] |= 1 << (symbol % 32)
		}
		c.print("\nconst unsigned long $C::$1_words[$2] = {", s.name, itoa(len(words)))
		for line := range slices.Chunk(words, 8) {
			var text []byte
			for _, word := range line {
				text = fmt.Appendf(text, " %#x,", word)
			}
			c.print("$1", string(text[1:]))
		}
		c.print("};")
		c.printIf(s.object, "const $ABitSet $C::$1($1_words, $2);", s.name, itoa(len(words)))
	}
}

// factory writes initializeASTFactory. In C++ a token type has one class of node.
func (c cpp) factory() {
	if !c.BuildAST {
		c.print("\nvoid $C::initializeASTFactory($AASTFactory&) {}")
		return
	}
	classes := map[int32]string{}
	for _, t := range c.tokens.User() {
		if t.NodeClass != "" {
			classes[t.Type] = t.NodeClass
		}
	}
	maps.Copy(classes, c.NodeClasses)
	c.print("\nvoid $C::initializeASTFactory($AASTFactory& factory) {")
	for _, typ := range slices.Sorted(maps.Keys(classes)) {
		c.print("factory.registerFactory($1, $2, $3::factory);", itoa(typ), c.quote(classes[typ]), classes[typ])
	}
	c.print("factory.setMaxNodeType($1);\n}", itoa(c.tokens.Max()))
}
