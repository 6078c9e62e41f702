package interpret

import (
	"go/ast"
	goparser "go/parser"
	"go/token"
	"strconv"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/plan"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// holds decides a predicate that only compares lookahead, such as the usual {LA(2) != '/'}? in a comment's rule.
// Those read the same in every target, so Go's parser can read them. Any other it passes over, and takes to hold.
func (m *machine) holds(c *plan.Code) bool {
	const longest = 1000 // which bounds the recursion
	test, known := m.predicates[c.Code]
	if !known && len(c.Text) < longest {
		if e, err := goparser.ParseExpr(c.Text); err == nil {
			test = m.condition(e)
		}
		m.predicates[c.Code] = test
	}
	if test == nil {
		m.passOver(c.Code, predicateCode)
		return true
	}
	return test()
}

// condition returns nil for an expression that it cannot work out.
func (m *machine) condition(e ast.Expr) func() bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if x := m.condition(e.X); x != nil && e.Op == token.NOT {
			return func() bool { return !x() }
		}
	case *ast.BinaryExpr:
		if e.Op != token.LAND && e.Op != token.LOR {
			return m.comparison(e)
		}
		if x, y := m.condition(e.X), m.condition(e.Y); x != nil && y != nil {
			return func() bool {
				if e.Op == token.LAND {
					return x() && y()
				}
				return x() || y()
			}
		}
	}
	return nil
}

func (m *machine) comparison(e *ast.BinaryExpr) func() bool {
	k := depthOf(e.X)
	symbol, isSymbol := m.constant(e.Y)
	if k == 0 || !isSymbol {
		return nil
	}
	ahead := func() int32 { return m.reader.symbol(m.at + k - 1) }
	switch e.Op {
	case token.EQL:
		return func() bool { return ahead() == symbol }
	case token.NEQ:
		return func() bool { return ahead() != symbol }
	case token.LSS:
		return func() bool { return ahead() < symbol }
	case token.LEQ:
		return func() bool { return ahead() <= symbol }
	case token.GTR:
		return func() bool { return ahead() > symbol }
	case token.GEQ:
		return func() bool { return ahead() >= symbol }
	}
	return nil
}

// nameOf drops a qualifier such as "self." or "Token.".
func nameOf(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	}
	return ""
}

// depthOf returns k for LA(k), and otherwise 0.
func depthOf(e ast.Expr) int {
	if call, ok := e.(*ast.CallExpr); ok && nameOf(call.Fun) == "LA" && len(call.Args) == 1 {
		if number, ok := call.Args[0].(*ast.BasicLit); ok {
			if k, err := strconv.ParseUint(number.Value, 10, 8); err == nil {
				return int(k)
			}
		}
	}
	return 0
}

func (m *machine) constant(e ast.Expr) (symbol int32, ok bool) {
	if literal, ok := e.(*ast.BasicLit); ok && literal.Kind == token.CHAR && m.Kind == grammar.Lexer {
		if chars := syntax.Chars(literal.Value); len(chars) == 1 {
			return chars[0], true
		}
	}
	name := nameOf(e)
	if name == "EOF_CHAR" || name == "EOFChar" {
		return m.end, true
	}
	if t := m.Vocabulary.Constant(name); t != nil && m.Kind == grammar.Parser {
		return t.Type, true
	}
	return 0, false
}
