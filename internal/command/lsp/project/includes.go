package project

import "strings"

const tableGenExtension = ".td"

// includesIn returns the names of a TableGen file's includes, whichever regions they are in.
func includesIn(text string) (names []string) {
	const keyword = "include"
	end := strings.LastIndex(text, keyword) // in most files that is near the start
	for i := 0; i <= end; {
		rest := text[i:]
		switch {
		case strings.HasPrefix(rest, "//"):
			i += lengthThrough(rest, "\n", "\r")
		case strings.HasPrefix(rest, "/*"):
			i += 2 + lengthThrough(rest[2:], "*/")
		case strings.HasPrefix(rest, "[{"):
			i += lengthThrough(rest, "}]")
		case rest[0] == '"':
			i += 1 + lengthThrough(rest[1:], `"`, "\n")
		case strings.HasPrefix(rest, keyword) && (i == 0 || strings.IndexByte(" \t\r\n;{}/", text[i-1]) >= 0):
			i += len(keyword)
			if quoted, ok := strings.CutPrefix(strings.TrimLeft(text[i:], " \t\r\n"), `"`); ok {
				if name, closed := strings.CutSuffix(quoted[:lengthThrough(quoted, `"`, "\n")], `"`); closed {
					names = append(names, strings.Clone(name))
				}
			}
		default:
			i++
		}
	}
	return names
}

// lengthThrough returns the length of a text up to and with the first of some closers, or all of it.
func lengthThrough(text string, closers ...string) int {
	for i := range len(text) {
		for _, closer := range closers {
			if text[i] == closer[0] && strings.HasPrefix(text[i:], closer) {
				return i + len(closer)
			}
		}
	}
	return len(text)
}

// includesOf returns the names that a file includes, as the editor has it or else as it is saved.
func (f *Finder) includesOf(path string) []string {
	if open, isOpen := f.needs[path]; isOpen {
		return open.names
	}
	return f.disk.includesOf(path)
}
