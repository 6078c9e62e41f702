package resolve

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A compiledPattern is a *regexp.Regexp, or a *wordPattern if package regexp cannot express it.
type compiledPattern interface {
	MatchString(subject string) bool
	LiteralPrefix() (prefix string, complete bool)
}

// matcher returns the test for a POSIX extended regular expression.
func (p *Pass) matcher(pattern value.Value) func(string) bool {
	m := p.m
	re := m.patterns[pattern.Name()]
	text := m.TextOf(pattern)
	if re == nil {
		const bytesPerPatternByte = 1 << 10 // generous: a repeat count multiplies a pattern's size
		m.Charge(bytesPerPatternByte * len(text))
		var err error
		if re, err = compileERE(text); err != nil {
			p.fail("%s is not a valid regular expression: %v", m.Brief(pattern), err)
		}
		m.patterns[pattern.Name()] = re
	}
	const stepsPerMatch = 16
	automatonStepsPerByte := 0
	if _, isLiteral := re.LiteralPrefix(); !isLiteral {
		automatonStepsPerByte = 3 // a literal needs only a search
	}
	return func(subject string) bool {
		m.Spend((1 + len(subject)) * (1 + len(text)/bytesPerStep))
		m.Surcharge(stepsPerMatch + (1+len(subject))*automatonStepsPerByte)
		return re.MatchString(bytewise(subject))
	}
}

// compileERE compiles a pattern that matches bytes, as LLVM's does, and in which a newline is ordinary.
func compileERE(pattern string) (compiledPattern, error) {
	translated, edges, err := translateERE(bytewise(pattern))
	if err != nil {
		return nil, err
	}
	tree, err := syntax.Parse(translated, syntax.OneLine|syntax.DotNL|syntax.ClassNL)
	if syntaxErr, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, errors.New(syntaxErr.Code.String())
	}
	if len(edges) > 0 {
		return compileWordPattern(tree, edges)
	}
	return regexp.Compile(tree.String())
}

// translateERE rewrites the backslashes, which in POSIX make any character
// literal outside brackets and are themselves literal inside them.
// It writes an edge of a word as an empty group, and returns those by their groups' numbers.
func translateERE(pattern string) (string, map[int]wordEdge, error) {
	var out strings.Builder
	edges := map[int]wordEdge{}
	groups := 0
	empty := true // the alternative so far
	for i := 0; i < len(pattern); i++ {
		c := pattern[i]
		switch {
		case c == '\\' && i+1 < len(pattern):
			i++
			if '1' <= pattern[i] && pattern[i] <= '9' {
				return "", nil, errors.New("back references are not supported")
			}
			out.WriteString(regexp.QuoteMeta(pattern[i : i+1]))
		case c == '[':
			end := bracketEnd(pattern, i)
			if edge, ok := wordEdges[pattern[i:end]]; ok {
				groups++
				edges[groups] = edge
				out.WriteString("()")
			} else {
				out.WriteString(strings.ReplaceAll(pattern[i:end], `\`, `\\`))
			}
			i = end - 1
		case empty && (c == '|' || c == ')' && (i == 0 || pattern[i-1] != '(')):
			return "", nil, errEmptyAlternative
		case c == '(':
			groups++
			out.WriteByte(c)
		default:
			out.WriteByte(c)
		}
		empty = c == '|' || c == '('
	}
	if empty {
		return "", nil, errEmptyAlternative
	}
	return out.String(), edges, nil
}

var errEmptyAlternative = errors.New("an alternative is empty")

// bracketEnd returns the offset after the bracket expression at i, or the pattern's length.
func bracketEnd(pattern string, i int) int {
	i++
	if strings.HasPrefix(pattern[i:], "^") {
		i++
	}
	for first := i; i < len(pattern); i++ {
		if pattern[i] == ']' && i > first {
			return i + 1
		}
		if strings.HasPrefix(pattern[i:], "[:") {
			// A class such as [:alpha:] has a bracket that does not end the expression.
			if end := strings.Index(pattern[i:], ":]"); end >= 0 {
				i += end + 1
			}
		}
	}
	return len(pattern)
}

// bytewise turns each byte into the character with its number.
func bytewise(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r >= 0x80 }) {
		return s
	}
	runes := make([]rune, len(s))
	for i := range runes {
		runes[i] = rune(s[i])
	}
	return string(runes)
}
