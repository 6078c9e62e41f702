package syntax

import (
	"fmt"

	"github.com/frontd/frontd/frontends/tablegen/internal/bang"
)

func (p *parser) operation() {
	op := bang.Op(p.tok.data)
	id := p.start(Operation)
	p.nodes[id].Op = op
	p.operatorType(op)
	p.expect(tLParen, "after the operator")
	switch op {
	case bang.Cond:
		p.clauses()
	case bang.Switch:
		p.cases()
	case bang.Foreach, bang.Filter, bang.Sort:
		p.operands(op, "nvv", 3)
	case bang.Foldl:
		p.operands(op, "vvnnv", 5)
	case bang.Instances:
		p.operands(op, "v", 0)
	case bang.Cast, bang.Empty, bang.Exists, bang.GetDagOp, bang.GetDagOpName, bang.Head, bang.Initialized, bang.IsA,
		bang.ListFlatten, bang.LogTwo, bang.Not, bang.Repr, bang.Size, bang.Tail, bang.ToLower, bang.ToUpper:
		p.operands(op, "v", 1)
	case bang.Dag, bang.If, bang.SetDagArg, bang.SetDagName, bang.Subst:
		p.operands(op, "vvv", 3)
	case bang.Find, bang.Substr:
		p.operands(op, "vvv", 2)
	default:
		// The evaluator counts the operands of these.
		p.value()
		for p.accept(tComma) {
			p.value()
		}
	}
	if !p.accept(tRParen) {
		p.expected(fmt.Sprintf("')' after the operands of !%s", op))
	}
	p.end()
}

func (p *parser) operatorType(op bang.Op) {
	switch op {
	case bang.Cast, bang.Exists, bang.GetDagArg, bang.Instances, bang.IsA:
		p.expect(tLess, "and a type after the operator")
	case bang.GetDagOp:
		if !p.accept(tLess) {
			return
		}
	default:
		return
	}
	if p.tok.kind == tCodeType {
		p.fail("an operator's type is written 'string', never 'code'")
	}
	p.typ()
	p.expect(tGreater, "after the operator's type")
}

// operands parses one operand for each letter of shape, 'v' for a value and 'n'
// for the name of a variable. Those past the required number may be left out.
func (p *parser) operands(op bang.Op, shape string, required int) {
	for i := range len(shape) {
		if i >= required && p.tok.kind == tRParen {
			return
		}
		if i > 0 && !p.accept(tComma) {
			p.expected(fmt.Sprintf("',' and operand %d of !%s", i+1, op))
		}
		if shape[i] == 'n' {
			p.identifier("a variable's name")
		} else {
			p.value()
		}
	}
}

func (p *parser) clauses() {
	for more := true; more && p.tok.kind != tRParen; more = p.accept(tComma) {
		p.value()
		p.expect(tColon, "after the condition")
		p.value()
	}
}

// cases parses the operands of !switch: the key, each case with its value, and the default.
func (p *parser) cases() {
	p.value()
	p.expect(tComma, "after the key of !switch")
	p.value()
	for p.accept(tColon) {
		p.value()
		p.expect(tComma, "and another case, or the default, which !switch must have")
		p.value()
	}
}
