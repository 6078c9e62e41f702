package text

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/testing/frontdtest"
)

func TestMain(m *testing.M) { frontdtest.Main(m) }

func TestPlacesAgreeWithAPlainCount(t *testing.T) {
	lineEnd := regexp.MustCompile("\r\n|\r|\n")
	pieces := rapid.SliceOf(rapid.SampledFrom([]string{"a", " ", "é", "€", "😀", "\n", "\r\n", "\ra"}))
	rapid.Check(t, func(t *rapid.T) {
		before := strings.Join(pieces.Draw(t, "before"), "")
		text := New(before + strings.Join(pieces.Draw(t, "after"), ""))

		lines := lineEnd.Split(before, -1)
		want := protocol.Position{Line: uint32(len(lines) - 1), Character: uint32(len(utf16.Encode([]rune(lines[len(lines)-1]))))}
		if got := text.Position(len(before)); got != want || text.Offset(want) != len(before) {
			t.Errorf("got %v and %d, want %v and %d", got, text.Offset(want), want, len(before))
		}

		line, column := text.LineColumn(len(before))
		wantLine, wantColumn := source.NewText(text.String()).LineColumn(uint32(len(before)))
		if line != wantLine || column != wantColumn || text.SourceOffset(line, column) != len(before) {
			t.Errorf("got %d:%d, want %d:%d", line, column, wantLine, wantColumn)
		}
	})
}

func TestAPositionOutsideTheTextIsTheNearestInside(t *testing.T) {
	text := New("a😀\r\nb")
	for position, want := range map[protocol.Position]int{{Character: 2}: 1, {Character: 9}: 5, {Line: 1, Character: 9}: 8, {Line: 9}: 8} {
		if got := text.Offset(position); got != want {
			t.Errorf("%v is at %d, want %d", position, got, want)
		}
	}
}
