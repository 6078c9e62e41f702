// Package message turns syntax trees and designs into their typed protobuf result.
package message

import (
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/rtlil/internal/logic"
	"github.com/frontd/frontd/frontends/source"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Text returns any bytes as a proto string, in the way that rtlil.proto describes:
// a byte that is not UTF-8 is written as a stand-in from a private-use block.
func Text(s string) string {
	const first, last = 0xef80, 0xefff
	isStandIn := func(r rune) bool { return first <= r && r <= last }
	if utf8.ValidString(s) && !strings.ContainsFunc(s, isStandIn) {
		return s
	}
	var text strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 || isStandIn(r) {
			r = first - utf8.RuneSelf + rune(s[0])
			size = 1
		}
		text.WriteRune(r)
		s = s[size:]
	}
	return text.String()
}

func newDesign(files []string, autoIndex int32) *pb.RtlilDesign {
	design := &pb.RtlilDesign{Autoidx: autoIndex}
	for _, file := range files {
		design.Files = append(design.Files, Text(file))
	}
	return design
}

// span covers a statement from its start to the end of its line.
func span(file source.FileID, text *source.Text, start uint32) *pb.Span {
	s := &pb.Span{File: uint32(file)}
	s.Line, s.Column = text.LineColumn(start)
	rest := text.String()[start:]
	if end := strings.IndexAny(rest, "\r\n"); end >= 0 {
		rest = rest[:end]
	}
	s.EndLine, s.EndColumn = s.Line, s.Column+uint32(len(rest))
	return s
}

func constant(c logic.Constant) *pb.RtlilDesign_Constant {
	out := &pb.RtlilDesign_Constant{
		Signed:  c.Flags&logic.Signed != 0,
		Real:    c.Flags&logic.Real != 0,
		Unsized: c.Flags&logic.Unsized != 0,
	}
	switch c.Form {
	case logic.Absent:
		return nil
	case logic.Integer:
		out.Kind = &pb.RtlilDesign_Constant_Integer{Integer: c.Number}
	case logic.Bits:
		digits := c.Text[max(0, len(c.Text)-c.Width()):]
		out.Kind = &pb.RtlilDesign_Constant_Bits{Bits: &pb.RtlilDesign_Bits{Width: uint32(c.Width()), Digits: digits}}
	case logic.String:
		out.Kind = &pb.RtlilDesign_Constant_Text{Text: Text(c.Text)}
	}
	return out
}

func property(name string, value logic.Constant) *pb.RtlilDesign_Property {
	return &pb.RtlilDesign_Property{Name: Text(name), Value: constant(value)}
}

func constantSignal(c logic.Constant) *pb.RtlilDesign_Signal {
	return &pb.RtlilDesign_Signal{Kind: &pb.RtlilDesign_Signal_Constant{Constant: constant(c)}}
}

func wireSignal(name string) *pb.RtlilDesign_Signal {
	return &pb.RtlilDesign_Signal{Kind: &pb.RtlilDesign_Signal_Wire{Wire: Text(name)}}
}

func slice(of *pb.RtlilDesign_Signal, high, low int32) *pb.RtlilDesign_Signal {
	return &pb.RtlilDesign_Signal{Kind: &pb.RtlilDesign_Signal_Slice{Slice: &pb.RtlilDesign_Slice{Of: of, High: high, Low: low}}}
}

func concatenation(parts []*pb.RtlilDesign_Signal) *pb.RtlilDesign_Signal {
	return &pb.RtlilDesign_Signal{Kind: &pb.RtlilDesign_Signal_Concatenation{Concatenation: &pb.RtlilDesign_Concatenation{Parts: parts}}}
}

// syncKind relies on the proto's enum having the order of logic.Trigger, after its unspecified value.
func syncKind(t logic.Trigger) pb.RtlilDesign_Sync_Kind { return pb.RtlilDesign_Sync_Kind(t + 1) }
