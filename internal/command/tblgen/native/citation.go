package native

import (
	"bytes"
	"path/filepath"
	"slices"
)

// citations returns the sources that the texts may give a place in. No tool says
// whether it prints places, so a file's name with a number near it is taken for one.
func citations(texts [][]byte, paths []string) (cited []string) {
	// Nearly all the names end alike, so one pass over a long output finds them all.
	byEnding := map[string][]string{}
	for _, path := range paths {
		ending := filepath.Ext(path)
		if ending == "" {
			ending = filepath.Base(path)
		}
		byEnding[ending] = append(byEnding[ending], path)
	}
	found := map[string]bool{}
	for ending, candidates := range byEnding {
		for _, text := range texts {
			candidates = markCited(text, ending, candidates, found)
		}
	}
	for _, path := range paths {
		if found[path] {
			cited = append(cited, path)
		}
	}
	return cited
}

// markCited notes in found each candidate that the text cites, and returns the others. All of them have the same ending.
func markCited(text []byte, ending string, candidates []string, found map[string]bool) []string {
	end := 0
	for len(candidates) > 0 {
		i := bytes.Index(text[end:], []byte(ending))
		if i < 0 {
			break
		}
		end += i + len(ending)
		candidates = slices.DeleteFunc(candidates, func(path string) bool {
			if !citesAt(text, end, path) {
				return false
			}
			found[path] = true
			return true
		})
	}
	return candidates
}

// citesAt reports whether the text up to end names the file, by its path or its base name, with a number near.
func citesAt(text []byte, end int, path string) bool {
	const reach = 64
	before, named := bytes.CutSuffix(text[:end], []byte(path))
	if !named {
		_, base := filepath.Split(path)
		before, named = bytes.CutSuffix(text[:end], []byte(base))
	}
	if !named {
		return false
	}
	before = before[max(0, len(before)-reach):]
	after := text[end:min(len(text), end+reach)]
	return hasNumber(before) || hasNumber(after)
}

// hasNumber passes over the digits in a name such as X86, and counts those in "#L12".
func hasNumber(text []byte) bool {
	isSeparator := func(c rune) bool { return !isDigit(c) && !isLetter(c) }
	for word := range bytes.FieldsFuncSeq(text, isSeparator) {
		word = bytes.TrimPrefix(word, []byte("L"))
		if len(word) > 0 && isDigit(rune(word[0])) {
			return true
		}
	}
	return false
}

func isDigit(c rune) bool  { return '0' <= c && c <= '9' }
func isLetter(c rune) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
