package randomtablegen

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// EditSource makes one change to a real TableGen file, such as one of an LLVM target's, and says what it did. The
// result may well be wrong. Serial makes the names that it adds differ from those of other edits.
func EditSource(rng *rand.Rand, text string, serial int) (edited, what string) {
	s := &sourceFile{Rand: rng, text: text, serial: serial}
	s.scan()
	kind := sourceEdits[rng.IntN(len(sourceEdits))]
	at, replacement, ok := kind.choose(s)
	if !ok {
		return text, "nothing"
	}
	line := 1 + strings.Count(text[:at.start], "\n")
	what = fmt.Sprintf("line %d, %s: %.200q becomes %.200q", line, kind.name, s.of(at), replacement)
	return text[:at.start] + replacement + text[at.end:], what
}

var sourceEdits = []struct {
	name   string
	choose func(*sourceFile) (at extent, replacement string, ok bool)
}{
	{"a comment", inserting("// A comment.\n")},
	{"an anonymous def", inserting("class Added@; def : Added@;\n")},
	{"many anonymous defs", inserting("foreach i@ = 0...700 in def;\n")},
	{"a def of no class", inserting("def Added@ { int n = @; }\n")},
	{"a number", (*sourceFile).changeNumber},
	{"a number", (*sourceFile).changeNumber},
	{"a string", (*sourceFile).changeString},
	{"a name", (*sourceFile).changeName},
	{"a name", (*sourceFile).changeName},
	{"an element", (*sourceFile).dropElement},
	{"a field", (*sourceFile).addField},
	{"a let", (*sourceFile).dropLet},
	{"a def's name", (*sourceFile).renameDef},
	{"a copy of a def", (*sourceFile).copyDef},
	{"a copy of a def", (*sourceFile).copyDef},
	{"a def", (*sourceFile).dropDef},
	{"the order of defs", (*sourceFile).swapDefs},
}

// An extent is a part of a text.
type extent struct{ start, end int }

type sourceFile struct {
	*rand.Rand
	text   string
	serial int
	tokens []extent
}

var (
	sourceToken = regexp.MustCompile(`(?ms)//[^\n]*|/\*.*?\*/|^\s*#(?:if|else|endif|define)[^\n]*|\[\{.*?\}\]|"(?:[^"\\\n]|\\.)*"|[$!]?\w+|\S`)
	identifier  = regexp.MustCompile(`^[A-Za-z_]\w+$`)
	keywords    = strings.Fields("def defm class multiclass let in foreach include int bit bits string list dag code field defvar true false if then else")
)

func (s *sourceFile) scan() {
	for _, match := range sourceToken.FindAllStringIndex(s.text, -1) {
		token := strings.TrimSpace(s.text[match[0]:match[1]])
		isDirective := len(token) > 1 && token[0] == '#'
		if !strings.HasPrefix(token, "//") && !strings.HasPrefix(token, "/*") && !isDirective {
			s.tokens = append(s.tokens, extent{match[0], match[1]})
		}
	}
}

func (s *sourceFile) of(e extent) string { return s.text[e.start:e.end] }

// token returns the text of a token, or "" past either end.
func (s *sourceFile) token(i int) string {
	if i < 0 || i >= len(s.tokens) {
		return ""
	}
	return s.of(s.tokens[i])
}

// find returns the index of a random token that passes a test.
func (s *sourceFile) find(test func(i int) bool) (index int, ok bool) {
	for _, i := range s.Perm(len(s.tokens)) {
		if test(i) {
			return i, true
		}
	}
	return 0, false
}

func (s *sourceFile) isDef(i int) bool { return s.token(i) == "def" || s.token(i) == "defm" }

func (s *sourceFile) isName(i int) bool {
	return identifier.MatchString(s.token(i)) && !slices.Contains(keywords, s.token(i))
}

// statement returns the extent of the statement that starts at a token, and the index of the token after it.
func (s *sourceFile) statement(first int) (e extent, next int) {
	depth := 0
	last := first
	for ; last < len(s.tokens)-1; last++ {
		switch s.token(last) {
		case "{", "<", "(", "[":
			depth++
		case "}", ">", ")", "]":
			depth--
		}
		endsBody := s.token(last) == "}" && s.token(first) != "let"
		if depth <= 0 && (s.token(last) == ";" || endsBody) {
			break
		}
	}
	return extent{s.tokens[first].start, s.tokens[last].end}, last + 1
}

// inserting returns an edit that puts a text before a statement at the start of a line. Each "@" stands for the serial.
func inserting(text string) func(*sourceFile) (extent, string, bool) {
	return func(s *sourceFile) (extent, string, bool) {
		i, ok := s.find(func(i int) bool {
			return (s.isDef(i) || s.token(i) == "class") && strings.HasSuffix(s.text[:s.tokens[i].start], "\n") && s.token(i-1) != "in"
		})
		if !ok {
			return extent{}, "", false
		}
		return extent{s.tokens[i].start, s.tokens[i].start}, strings.ReplaceAll(text, "@", strconv.Itoa(s.serial)), true
	}
}

func (s *sourceFile) changeNumber() (extent, string, bool) {
	i, ok := s.find(func(i int) bool {
		_, err := strconv.ParseUint(s.token(i), 0, 64)
		return err == nil || s.token(i) == "true" || s.token(i) == "false"
	})
	if !ok {
		return extent{}, "", false
	}
	old := s.token(i)
	switch old {
	case "true":
		return s.tokens[i], "false", true
	case "false":
		return s.tokens[i], "true", true
	}
	last := "1"
	if strings.HasSuffix(old, "1") {
		last = "0"
	}
	return s.tokens[i], old[:len(old)-1] + last, true
}

func (s *sourceFile) changeString() (extent, string, bool) {
	i, ok := s.find(func(i int) bool {
		return s.token(i)[0] == '"' && s.token(i-1) != "include" || strings.HasPrefix(s.token(i), "[{")
	})
	if !ok {
		return extent{}, "", false
	}
	opening := strings.IndexAny(s.token(i), `"{`) + 1
	return s.tokens[i], s.token(i)[:opening] + "x" + s.token(i)[opening:], true
}

// changeName puts in a name's place another that stands between the same tokens, and so is likely to have the same type.
func (s *sourceFile) changeName() (extent, string, bool) {
	i, ok := s.find(func(i int) bool { return s.isName(i) && !s.isDef(i-1) })
	if !ok {
		return extent{}, "", false
	}
	j, ok := s.find(func(j int) bool {
		isAlike := s.token(j-1) == s.token(i-1) && s.token(j+1) == s.token(i+1) && max(i-j, j-i) < 300
		return isAlike && s.isName(j) && s.token(j) != s.token(i)
	})
	return s.tokens[i], s.token(j), ok
}

func (s *sourceFile) dropElement() (extent, string, bool) {
	i, ok := s.find(func(i int) bool {
		return s.token(i) == "," && s.isName(i+1) && slices.Contains([]string{",", "]", ")"}, s.token(i+2))
	})
	if !ok {
		return extent{}, "", false
	}
	return extent{s.tokens[i].start, s.tokens[i+1].end}, "", true
}

func (s *sourceFile) addField() (extent, string, bool) {
	i, ok := s.find(func(i int) bool { return s.token(i) == "{" && s.token(i+1) == "let" })
	if !ok {
		return extent{}, "", false
	}
	return s.tokens[i], fmt.Sprintf("{ int Added%d = 1;", s.serial), true
}

func (s *sourceFile) dropLet() (extent, string, bool) {
	i, ok := s.find(func(i int) bool { return s.token(i) == "let" && s.token(i+2) == "=" && s.token(i+4) == ";" })
	if !ok {
		return extent{}, "", false
	}
	at, _ := s.statement(i)
	return at, "", true
}

func (s *sourceFile) renameDef() (extent, string, bool) {
	i, ok := s.find(func(i int) bool { return s.isDef(i-1) && s.isName(i) })
	if !ok {
		return extent{}, "", false
	}
	return s.tokens[i], fmt.Sprint("Renamed", s.serial), true
}

func (s *sourceFile) copyDef() (extent, string, bool) {
	i, ok := s.find(s.isDef)
	if !ok {
		return extent{}, "", false
	}
	at, _ := s.statement(i)
	copied := s.of(at)
	if s.isName(i + 1) {
		copied = fmt.Sprintf("%s Copy%d%s", s.token(i), s.serial, s.text[s.tokens[i+1].end:max(at.end, s.tokens[i+1].end)])
	}
	return at, s.of(at) + "\n" + copied, true
}

func (s *sourceFile) dropDef() (extent, string, bool) {
	i, ok := s.find(s.isDef)
	if !ok {
		return extent{}, "", false
	}
	at, _ := s.statement(i)
	return at, "", true
}

func (s *sourceFile) swapDefs() (extent, string, bool) {
	i, ok := s.find(func(i int) bool {
		if !s.isDef(i) {
			return false
		}
		_, next := s.statement(i)
		return s.isDef(next)
	})
	if !ok {
		return extent{}, "", false
	}
	first, next := s.statement(i)
	second, _ := s.statement(next)
	return extent{first.start, second.end}, s.of(second) + "\n" + s.of(first), true
}
