// Package message turns a module into its typed protobuf result.
package message

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/text"
	"github.com/frontd/frontd/frontends/ir/internal/types"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/parallel"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Text returns any bytes as a proto string, in the way that ir.proto describes.
func Text(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var out strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&out, "#%02X", s[0])
		} else {
			out.WriteRune(r)
		}
		s = s[size:]
	}
	return out.String()
}

// Kind returns the kind of symbol that a directive declares.
func Kind(directive op.Code) pb.IrModule_Kind {
	return [...]pb.IrModule_Kind{
		op.Func:   pb.IrModule_KIND_FUNCTION,
		op.Global: pb.IrModule_KIND_GLOBAL,
		op.Static: pb.IrModule_KIND_STATIC,
	}[directive]
}

// Syntax returns a tree that has no errors.
func Syntax(ctx context.Context, tree *syntax.Tree, file string, limits *source.Limits) (*pb.IrModule, error) {
	return convert(ctx, tree, file, limits, func(int) locator {
		return func(s *syntax.Statement) *pb.Span { return span(tree, s.Token) }
	})
}

// Expansion reads the expanded text back, so that the two forms cannot disagree.
func Expansion(ctx context.Context, m *ssa.Module, file string) (*pb.IrModule, error) {
	origins := make([][]uint32, len(m.Symbols))
	chunks, err := text.Module(ctx, m, origins)
	if err != nil {
		return nil, err
	}
	printed := bytes.Join(chunks, nil)
	if err := fits(len(printed), &m.Limits); err != nil {
		return nil, err
	}
	return convert(ctx, syntax.Parse(string(printed), m.Limits), file, &m.Limits, func(symbol int) locator {
		rest := origins[symbol]
		return func(*syntax.Statement) *pb.Span {
			at := rest[0]
			rest = rest[1:]
			if at == 0 && len(rest)+1 < len(origins[symbol]) {
				return nil
			}
			return span(m.Tree, m.Tree.LineAt(at))
		}
	})
}

// fits checks the memory that the message for so much text would take.
func fits(textBytes int, limits *source.Limits) error {
	const growth = 24
	if int64(textBytes)*growth > limits.Max(source.MemoryBytes) || textBytes > 1<<31 {
		return &source.Diagnostic{Message: limits.Exceeded(source.MemoryBytes, "the typed result needs too much memory")}
	}
	return nil
}

// A locator is asked for the span of each of a symbol's statements in turn.
type locator func(*syntax.Statement) *pb.Span

func span(tree *syntax.Tree, t syntax.Token) *pb.Span {
	line, column := tree.Text.LineColumn(t.At)
	return &pb.Span{Line: line, Column: column, EndLine: line, EndColumn: column + t.End - t.At}
}

func convert(ctx context.Context, tree *syntax.Tree, file string, limits *source.Limits, locate func(symbol int) locator) (*pb.IrModule, error) {
	if err := fits(len(tree.Text.String()), limits); err != nil {
		return nil, err
	}
	m := &pb.IrModule{Files: []string{Text(file)}, Symbols: make([]*pb.IrModule_Symbol, len(tree.Declarations))}
	return m, parallel.ForWorkers(ctx, len(m.Symbols), func() func(int) error {
		c := converter{Tree: tree, reader: tree.NewReader()}
		return func(i int) error {
			problems := syntax.NewProblems(limits)
			c.locate = locate(i)
			m.Symbols[i] = c.symbol(&tree.Declarations[i], &problems)
			if problems.Failed() {
				return &source.Diagnostic{Message: problems.List[0].Message} // expanding can take a statement past a limit
			}
			return nil
		}
	})
}

type converter struct {
	*syntax.Tree
	reader *syntax.Reader
	locate locator
}

func (c *converter) text(t syntax.Token) string { return Text(c.Spelling(t)) }

func (c *converter) texts(tokens []syntax.Token) (texts []string) {
	for _, t := range tokens {
		texts = append(texts, c.text(t))
	}
	return texts
}

func (c *converter) typ(t types.Type) *pb.IrModule_Type {
	if t == types.Void {
		return nil
	}
	if !t.IsAggregate() {
		return &pb.IrModule_Type{Kind: &pb.IrModule_Type_Scalar{Scalar: pb.IrModule_Scalar(t)}}
	}
	a := c.Types.Aggregate(t)
	out := &pb.IrModule_Aggregate{Packed: a.Packed, Align: a.Align}
	for _, run := range a.Runs {
		out.Runs = append(out.Runs, &pb.IrModule_Run{Float: run.Float, Size: run.Size})
	}
	return &pb.IrModule_Type{Kind: &pb.IrModule_Type_Aggregate{Aggregate: out}}
}

func (c *converter) symbol(d *syntax.Declaration, problems *syntax.Problems) *pb.IrModule_Symbol {
	out := &pb.IrModule_Symbol{
		Name:        c.text(d.Name),
		Kind:        Kind(d.Op),
		Type:        c.typ(d.Type),
		Decorators:  c.texts(d.Decorators),
		Initializer: d.Bytes,
		Span:        c.locate(&d.Statement),
	}
	if d.Op != op.Func {
		return out
	}
	block := &pb.IrModule_Block{}
	out.Blocks = append(out.Blocks, block)
	c.reader.Open(d, problems)
	for c.reader.Next() && !problems.Failed() {
		s := &c.reader.Statement
		name := c.text(s.Name)
		decorators := c.texts(s.Decorators)
		at := c.locate(s)
		switch s.Op {
		case op.Arg:
			block.Arguments = append(block.Arguments, &pb.IrModule_Argument{
				Name:       name,
				Type:       c.typ(s.Type),
				Decorators: decorators,
				Span:       at,
			})
		case op.StackSlot:
			out.Slots = append(out.Slots, &pb.IrModule_Slot{
				Name:       name,
				Type:       c.typ(s.Type),
				Size:       uint32(s.Size),
				Decorators: decorators,
				Span:       at,
			})
		case op.Block:
			block = &pb.IrModule_Block{Label: name, Decorators: decorators, Span: at}
			out.Blocks = append(out.Blocks, block)
		default:
			statement := c.statement(s)
			statement.Decorators = decorators
			statement.Span = at
			block.Statements = append(block.Statements, statement)
		}
	}
	return out
}

func (c *converter) statement(s *syntax.Statement) *pb.IrModule_Statement {
	out := &pb.IrModule_Statement{
		Operation: pb.IrModule_Operation(s.Op - op.Mov + 1), Word: c.text(s.Word), Results: c.texts(s.Outputs),
		Type: c.typ(s.Type), Size: s.Size, Code: bytes.Clone(s.Bytes),
	}
	if !s.Name.Empty() {
		out.Results = []string{c.text(s.Name)}
	}
	if s.Op == op.Asm || s.Op == op.AsmClobber {
		out.Assembly = c.text(s.Text)
		out.Code = []byte(c.Spelling(s.Text))
	} else {
		out.Symbol = c.text(s.Text)
	}
	own := len(s.Values)
	for _, j := range s.Jumps {
		own = min(own, j.From)
		out.Jumps = append(out.Jumps, &pb.IrModule_Jump{Label: c.text(j.Label), Arguments: c.operands(s.Values[j.From:j.To])})
	}
	out.Operands = c.operands(s.Values[:own])
	for i, r := range s.Registers {
		if i < len(s.Outputs) {
			out.ResultRegisters = append(out.ResultRegisters, r.Number())
		} else {
			out.OperandRegisters = append(out.OperandRegisters, r.Number())
		}
	}
	return out
}

func (c *converter) operands(operands []syntax.Operand) (out []*pb.IrModule_Operand) {
	for _, o := range operands {
		if o.Type == types.Void {
			out = append(out, &pb.IrModule_Operand{Kind: &pb.IrModule_Operand_Name{Name: c.text(o.Token)}})
			continue
		}
		literal := &pb.IrModule_Literal{Bits: o.Bits, Text: c.text(o.Token)}
		if o.Type != types.Untyped {
			literal.Type = pb.IrModule_Scalar(o.Type)
		}
		out = append(out, &pb.IrModule_Operand{Kind: &pb.IrModule_Operand_Literal{Literal: literal}})
	}
	return out
}
