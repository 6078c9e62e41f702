package e2e

import (
	"encoding/binary"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// rewritten returns the sample's request, with each of its files changed on the way.
func (s sample) rewritten(change func(string) string) *client.Request {
	request := s.request()
	request.Open = func(path string) (fs.File, error) {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		return fstest.MapFS{"file": {Data: []byte(change(string(content)))}}.Open("file")
	}
	return request
}

func inUTF16(order binary.AppendByteOrder) func(string) string {
	return func(text string) string {
		var encoded []byte
		for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
			encoded = order.AppendUint16(encoded, unit)
		}
		return string(encoded)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	p := serve(t, shortDir(t))
	samples := p.samples()
	for name, save := range map[string]func(string) string{
		"CRLF":             func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") },
		"CR":               func(text string) string { return strings.ReplaceAll(text, "\n", "\r") },
		"mixed line ends":  func(text string) string { return strings.Replace(text, "\n", "\r\n", strings.Count(text, "\n")/2) },
		"no final newline": func(text string) string { return strings.TrimRight(text, "\n") },
		"UTF-8 mark":       func(text string) string { return "\uFEFF" + text },
		"UTF-16LE mark":    inUTF16(binary.LittleEndian),
		"UTF-16BE mark":    inUTF16(binary.BigEndian),
	} {
		t.Run(name, func(t *testing.T) {
			for _, s := range samples {
				if s.language != "rtlil" || !strings.HasSuffix(name, " mark") {
					s.check(t, p.client, s.rewritten(save))
					continue
				}
				// Its specification forbids one.
				result, err := p.client.Expand(t.Context(), s.rewritten(save), frontdv1.Format_FORMAT_NONE)
				must(t, err)
				if result.OK || !strings.Contains(frontdtest.Describe(result), "byte-order mark") {
					t.Errorf("%s: %s", s.path, frontdtest.Describe(result))
				}
			}
		})
	}
}

// A comment must end at a CR, or it swallows the file, and the error after it.
func TestErrorAfterACommentThatEndsInCR(t *testing.T) {
	p := serve(t, shortDir(t))
	for name, lines := range map[string][]string{
		"a.td":   {"// comment", "def a;", "def b : Missing;"},
		"a.il":   {"# comment", `module \m`, "  missing", "end"},
		"a.bbae": {"# comment", "func f", "    missing", "    return", "endfunc"},
		"a.g":    {"// comment", "class P extends Parser;", "a : missing ;"},
	} {
		request := frontdtest.Request(map[string]string{name: strings.Join(lines, "\r") + "\r"}, name)
		result, err := p.client.Expand(t.Context(), request, frontdv1.Format_FORMAT_NONE)
		must(t, err)
		if result.OK || result.Diagnostics[0].GetLine() != 3 {
			t.Errorf("%s: want an error on line 3, got %s", name, frontdtest.Describe(result))
		}
	}
}

// Each language's own tests take it to the default limits. This one finds a limit that is undocumented, or that nothing enforces.
func TestEveryLimitIsDocumentedAndRefuses(t *testing.T) {
	p := serve(t, shortDir(t))
	requests := []*client.Request{
		frontdtest.Request(map[string]string{"cycle.td": `include "cycle.td"`}, "cycle.td"),
		frontdtest.Request(map[string]string{"errors.td": "def a : A;\ndef b : B;\ndef c : C;"}, "errors.td"),
	}
	for _, s := range p.samples() {
		requests = append(requests, s.request())
	}
	manual := frontdtest.ReadFile(t, root+"/docs/limits.md")
	fields := (&frontdv1.Limits{}).ProtoReflect().Descriptor().Fields()
	for i := range fields.Len() {
		flag := "--" + proto.GetExtension(fields.Get(i).Options(), frontdv1.E_Flag).(*frontdv1.Flag).GetName()
		if !strings.Contains(manual, "| `"+flag+"` |") {
			t.Errorf("docs/limits.md has no row for %s", flag)
		}
		refusals := 0
		for _, request := range requests {
			request.Limits = &frontdv1.Limits{}
			request.Limits.ProtoReflect().Set(fields.Get(i), protoreflect.ValueOfUint64(1))
			result, err := p.client.Expand(t.Context(), request, frontdv1.Format_FORMAT_TEXT)
			must(t, err)
			for _, d := range result.Diagnostics {
				if !strings.Contains(d.GetMessage(), flag) {
					continue
				}
				refusals++
				if result.OK || len(result.Outputs) > 0 || d.GetPath() == "" || len(d.GetMessage()) > 200 {
					t.Errorf("%s on %s: %.500v", flag, request.Inputs[0], result)
				}
			}
		}
		if refusals == 0 {
			t.Errorf("%s=1 refuses nothing", flag)
		}
	}
}
