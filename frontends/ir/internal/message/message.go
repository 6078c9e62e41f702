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
	switch directive {
	case op.Func:
		return pb.IrModule_KIND_FUNCTION
	case op.Global:
		return pb.IrModule_KIND_GLOBAL
	default:
		return pb.IrModule_KIND_STATIC
	}
}

// Syntax returns the message for a tree, which must have no errors.
func Syntax(ctx context.Context, tree *syntax.Tree, file string, limits *source.Limits) (*pb.IrModule, error) {
	if err := checkMemory(ctx, len(tree.Text.String()), limits); err != nil {
		return nil, err
	}
	return convert(ctx, tree, file, limits, func(int) locator {
		return func(s *syntax.Statement) *pb.Span { return span(tree, s.Token) }
	})
}

// Expansion returns the message for an expanded module. It prints the module and reads that text
// back, so that the two forms cannot disagree. The spans are those of the original source.
func Expansion(ctx context.Context, m *ssa.Module, file string) (*pb.IrModule, error) {
	origins := make([][]uint32, len(m.Symbols))
	chunks, err := text.Module(ctx, m, origins)
	if err != nil {
		return nil, err
	}
	printed := bytes.Join(chunks, nil)
	if err := checkMemory(ctx, len(printed), &m.Limits); err != nil {
		return nil, err
	}
	tree := syntax.Parse(string(printed), m.Limits)
	return convert(ctx, tree, file, &m.Limits, func(symbol int) locator {
		return originLocator(m.Tree, origins[symbol])
	})
}

// originLocator gives each of a symbol's printed statements the span of the source line that it comes from.
func originLocator(original *syntax.Tree, origins []uint32) locator {
	next := 0
	return func(*syntax.Statement) *pb.Span {
		at := origins[next]
		isDeclaration := next == 0
		next++
		if at == 0 && !isDeclaration { // only a declaration can really be at the start of the file
			return nil
		}
		return span(original, original.LineAt(at))
	}
}

// checkMemory returns a diagnostic if the message for so much text would take too much memory.
func checkMemory(ctx context.Context, textBytes int, limits *source.Limits) error {
	const (
		bytesPerTextByte = 24
		maxTextBytes     = 1 << 31 // whatever the limit, since offsets in the text have 32 bits
		what             = "the typed result needs too much memory"
	)
	meter := source.NewMeter(ctx, limits, source.MeterOptions{})
	err := source.Catch(func() {
		if textBytes > maxTextBytes {
			meter.Exceed(source.MemoryBytes, what)
		}
		meter.Check(source.MemoryBytes, int64(textBytes)*bytesPerTextByte, what)
	})
	if err != nil {
		return &source.Diagnostic{Message: err.Error()}
	}
	return nil
}

// A locator is asked for the span of each of a symbol's statements in turn.
type locator func(*syntax.Statement) *pb.Span

func span(tree *syntax.Tree, t syntax.Token) *pb.Span {
	line, column := tree.Text.LineColumn(t.At)
	return &pb.Span{Line: line, Column: column, EndLine: line, EndColumn: column + t.End - t.At}
}

func convert(
	ctx context.Context, tree *syntax.Tree, file string, limits *source.Limits, locatorFor func(symbol int) locator,
) (*pb.IrModule, error) {
	m := &pb.IrModule{
		Files:   []string{Text(file)},
		Symbols: make([]*pb.IrModule_Symbol, len(tree.Declarations)),
	}
	err := parallel.ForWorkers(ctx, len(m.Symbols), func() func(int) error {
		c := converter{Tree: tree, reader: tree.NewReader()}
		return func(i int) error {
			problems := syntax.NewProblems(limits)
			c.locate = locatorFor(i)
			m.Symbols[i] = c.symbol(&tree.Declarations[i], &problems)
			if problems.Failed() { // expanding can take a statement past a limit
				return &source.Diagnostic{Message: problems.List[0].Message}
			}
			return nil
		}
	})
	return m, err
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
		Operation: pb.IrModule_Operation(s.Op - op.Mov + 1), // the two lists have one order, which a test checks
		Word:      c.text(s.Word),
		Results:   c.texts(s.Outputs),
		Type:      c.typ(s.Type),
		Size:      s.Size,
		Code:      bytes.Clone(s.Bytes),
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
	own := len(s.Values) // the jumps' arguments come after the statement's own operands
	for _, j := range s.Jumps {
		own = min(own, j.From)
		arguments := c.operands(s.Values[j.From:j.To])
		out.Jumps = append(out.Jumps, &pb.IrModule_Jump{Label: c.text(j.Label), Arguments: arguments})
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
