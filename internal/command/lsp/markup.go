package lsp

import (
	"strings"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func plainText(paragraphs []*frontdv1.EditorHover_Paragraph) protocol.MarkupContent {
	var parts []string
	for _, p := range paragraphs {
		parts = append(parts, p.GetText())
	}
	return protocol.MarkupContent{Kind: protocol.PlainText, Value: strings.Join(parts, "\n\n")}
}

// markdown keeps the user's text from becoming markup, such as a link or an image.
func markdown(paragraphs []*frontdv1.EditorHover_Paragraph, language string) protocol.MarkupContent {
	var parts []string
	for _, p := range paragraphs {
		if p.GetIsCode() {
			parts = append(parts, codeBlock(p.GetText(), language))
		} else {
			parts = append(parts, escape(p.GetText()))
		}
	}
	return protocol.MarkupContent{Kind: protocol.Markdown, Value: strings.Join(parts, "\n\n")}
}

// codeBlock has a fence that is longer than any in the code.
func codeBlock(code, language string) string {
	longest, run := 0, 0
	for _, c := range []byte(code) {
		run++
		if c != '`' {
			run = 0
		}
		longest = max(longest, run)
	}
	fence := strings.Repeat("`", max(3, longest+1))
	return fence + language + "\n" + code + "\n" + fence
}

func escape(plain string) string {
	var escaped strings.Builder
	for _, c := range plain {
		if strings.ContainsRune("\\`*_[]<>#|~&-+=", c) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(c)
	}
	return escaped.String()
}
