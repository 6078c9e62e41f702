package editor

import (
	"slices"
	"strings"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Search keeps the best of the symbols whose names have some text in them, in any case.
type Search struct {
	Text                   string
	whole, atStart, within []*frontdv1.EditorSymbol
}

// mostFound is more than a person reads. A longer text finds the rest.
const mostFound = 250

// Offer calls describe for a name that is worth keeping. That may return nil.
func (s *Search) Offer(name string, describe func() *frontdv1.EditorSymbol) {
	var found *[]*frontdv1.EditorSymbol
	switch i := indexInAnyCase(name, s.Text); {
	case i < 0:
		return
	case i > 0:
		found = &s.within
	case len(name) > len(s.Text):
		found = &s.atStart
	default:
		found = &s.whole
	}
	if len(*found) == mostFound {
		return
	}
	if symbol := describe(); symbol != nil {
		*found = append(*found, symbol)
	}
}

// Answer lists the symbols, the closest first.
func (s *Search) Answer() *frontdv1.EditorAnswer {
	all := slices.Concat(s.whole, s.atStart, s.within)
	return &frontdv1.EditorAnswer{Symbols: all[:min(len(all), mostFound)]}
}

func indexInAnyCase(name, text string) int {
	for i := 0; i+len(text) <= len(name); i++ {
		if HasPrefixInAnyCase(name[i:], text) {
			return i
		}
	}
	return -1
}

// HasPrefixInAnyCase is strings.HasPrefix for which case does not count.
func HasPrefixInAnyCase(name, prefix string) bool {
	const caseBit = 'a' - 'A'
	if len(name) < len(prefix) || prefix != "" && name[0]|caseBit != prefix[0]|caseBit {
		return false
	}
	return strings.EqualFold(name[:len(prefix)], prefix)
}
