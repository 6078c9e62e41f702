// Package message turns syntax trees and expansions into their typed protobuf results.
package message

import (
	"strings"
	"unicode/utf8"

	"github.com/frontd/frontd/frontends/tablegen/internal/syntax"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// text splits bytes into what a proto string can hold and, if that is not all of them, the `raw` field.
func text(s string) (valid string, raw []byte) {
	if utf8.ValidString(s) {
		return s, nil
	}
	return strings.ToValidUTF8(s, "\uFFFD"), []byte(s)
}

func fileNames(names []string) []string {
	valid := make([]string, len(names))
	for i, name := range names {
		valid[i], _ = text(name)
	}
	return valid
}

// span covers start to end. What ends in another inclusion is cut to its start.
func span(start, end syntax.Place) *pb.Span {
	if end.File != start.File || end.Offset < start.Offset {
		end = start
	}
	s := &pb.Span{File: uint32(start.File)}
	s.Line, s.Column = start.Text.LineColumn(start.Offset)
	s.EndLine, s.EndColumn = end.Text.LineColumn(end.Offset)
	return s
}
