package encode

import (
	"bytes"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
)

// The protobuf library varies its spacing from build to build on purpose, so both text encodings are laid out afresh here.

// appendJSON puts each element of a repeated field on a line of its own.
func appendJSON(buf []byte, p piece, only proto.Message) ([]byte, error) {
	text, err := protojson.Marshal(only)
	if err != nil {
		return nil, err
	}
	// The text is {"key":content}.
	key, content, _ := bytes.Cut(text[1:len(text)-1], []byte(":"))
	if p.index > 0 || !p.firstField {
		buf = append(buf, ",\n"...)
	}
	if p.index == 0 {
		buf = append(buf, key...)
		buf = append(buf, ':')
	}
	if p.field.IsList() {
		content = content[1 : len(content)-1]
		if p.index == 0 {
			buf = append(buf, "[\n"...)
		}
	}
	for i := 0; i < len(content); {
		end := tokenEnd(content, i)
		if content[i] != ' ' {
			buf = append(buf, content[i:end]...)
		}
		i = end
	}
	if p.field.IsList() && p.lastOfField {
		buf = append(buf, "\n]"...)
	}
	return buf, nil
}

// appendText puts each field on a line of its own.
func appendText(buf []byte, _ piece, only proto.Message) ([]byte, error) {
	text, err := prototext.Marshal(only)
	if err != nil {
		return nil, err
	}
	// The indentation stops growing, or a deep message would take quadratic space.
	const indentation = "                                                                "
	depth := 0
	midLine := false
	endLine := func() {
		if midLine {
			buf = append(buf, '\n')
			midLine = false
		}
	}
	for i, end := 0, 0; i < len(text); i = end {
		end = tokenEnd(text, i)
		switch text[i] {
		case ' ':
			endLine()
			continue
		case '}':
			endLine()
			depth--
		}
		if !midLine {
			width := min(2*depth, len(indentation))
			buf = append(buf, indentation[:width]...)
			midLine = true
		}
		buf = append(buf, text[i:end]...)
		switch text[i] {
		case ':':
			buf = append(buf, ' ')
		case '{':
			endLine()
			depth++
		}
	}
	endLine()
	return buf, nil
}

// tokenEnd returns the end of the quoted string at i, or else of the one byte there.
func tokenEnd(text []byte, i int) int {
	if text[i] == '"' {
		for i++; text[i] != '"'; i++ {
			if text[i] == '\\' {
				i++
			}
		}
	}
	return i + 1
}
