package native

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
)

// citations returns the sources that the texts may give a place in. No tool says
// whether it prints places, so a file's name with a number near it is taken for one.
func citations(texts [][]byte, paths []string) (cited [][]byte) {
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
			for end := 0; len(candidates) > 0; {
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
		}
	}
	for _, path := range paths {
		if found[path] {
			cited = append(cited, []byte(path))
		}
	}
	return cited
}

// citesAt reports whether the text up to end names the file, with a number near.
func citesAt(text []byte, end int, path string) bool {
	const reach = 64
	before, ok := bytes.CutSuffix(text[:end], []byte(path))
	if !ok {
		if before, ok = bytes.CutSuffix(text[:end], []byte(path[strings.LastIndexByte(path, '/')+1:])); !ok {
			return false
		}
	}
	return hasNumber(before[max(0, len(before)-reach):]) || hasNumber(text[end:min(len(text), end+reach)])
}

// hasNumber passes over the digits in a name such as X86, and counts those in "#L12".
func hasNumber(text []byte) bool {
	isDigit := func(c rune) bool { return '0' <= c && c <= '9' }
	for word := range bytes.FieldsFuncSeq(text, func(c rune) bool { return !isDigit(c) && (c|0x20 < 'a' || c|0x20 > 'z') }) {
		if word = bytes.TrimPrefix(word, []byte("L")); len(word) > 0 && isDigit(rune(word[0])) {
			return true
		}
	}
	return false
}

// showsDirectory reports whether the tool wrote the working directory's path, other than by repeating an argument.
func (r *result) showsDirectory(dir string, args []string) bool {
	return !slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, dir) }) && r.mentions(dir)
}
