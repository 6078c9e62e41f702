package source_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/frontd/frontd/frontends/source"
)

func TestDecode(t *testing.T) {
	for raw, want := range map[string]string{
		"caf\xe9":          "caf\xe9",
		"\xef\xbb\xbfa":    "a",
		"\xff\xfe\xe9\x00": "é",
		"\xfe\xff\x00\xe9": "é",
		"\xff\xfea\x00b":   "a\uFFFD",
	} {
		if got := source.Decode([]byte(raw)); got != want {
			t.Errorf("%q gives %q, not %q", raw, got, want)
		}
	}
}

func TestPosition(t *testing.T) {
	text := source.NewText("one\r\ntwo\r\n" + strings.Repeat("x", 1000))
	for offset, want := range map[uint32]source.Position{
		0:   {Line: 1, Column: 1, Excerpt: "one"},
		7:   {Line: 2, Column: 3, Excerpt: "two", Caret: 2},
		510: {Line: 3, Column: 501, Excerpt: strings.Repeat("x", 320), Caret: 160},
	} {
		if got := text.Position(0, offset); got != want {
			t.Errorf("offset %d is at %+v", offset, got)
		}
	}
}

func TestClosest(t *testing.T) {
	candidates := slices.Values([]string{"Size", "Side", "Mnemonic"})
	for name, want := range map[string]string{"Szie": "Size", "MNEMNIC": "Mnemonic", "Site": "Side", "Cost": ""} {
		if got := source.Closest(name, candidates); got != want {
			t.Errorf("%s gives %q, not %q", name, got, want)
		}
	}
}
