package target

import (
	"strings"

	"github.com/frontd/frontd/frontends/antlr/internal/grammar"
	"github.com/frontd/frontd/frontends/antlr/internal/syntax"
)

// A declaration is a parameter or a result, such as "int n = 0".
type declaration struct{ variable, value string }

// declarations splits a list at its own commas, and drops the comments.
func declarations(c *grammar.Code) (list []declaration) {
	if c == nil {
		return nil
	}
	var current []byte
	equals := -1 // the offset of the first = in current
	depth := 0   // of the brackets that are open
	finish := func() {
		d := declaration{variable: strings.TrimSpace(string(current))}
		if equals >= 0 {
			d.variable = strings.TrimSpace(string(current[:equals]))
			d.value = strings.TrimSpace(string(current[equals+1:]))
		}
		current = nil
		equals = -1
		if d.variable != "" {
			list = append(list, d)
		}
	}
	for rest := c.Text; rest != ""; {
		n := max(syntax.LiteralLength(rest), 1)
		switch c := rest[0]; {
		case syntax.CommentLength(rest) > 0:
			current = append(current, ' ')
			rest = rest[syntax.CommentLength(rest):]
			continue
		case c == ',' && depth == 0:
			finish()
			rest = rest[1:]
			continue
		case c == '=' && equals < 0:
			equals = len(current)
		case strings.HasPrefix(rest, "<-") || strings.HasPrefix(rest, "->"):
			n = 2
		case strings.IndexByte("([{<", c) >= 0:
			depth++
		case strings.IndexByte(")]}>", c) >= 0:
			depth = max(depth-1, 0)
		}
		current = append(current, rest[:n]...)
		rest = rest[n:]
	}
	finish()
	return list
}

// withoutValues writes a list of declarations without their defaults.
func withoutValues(c *grammar.Code) string {
	var variables []string
	for _, d := range declarations(c) {
		variables = append(variables, d.variable)
	}
	return strings.Join(variables, ", ")
}

// splitName parts a declaration of Java's or C++'s into the type and the name.
func splitName(variable string) (typ, name string) {
	start := len(variable)
	for start > 0 && (syntax.NameLength(variable[start-1:start]) > 0 || variable[start-1] >= 0x80) {
		start--
	}
	return strings.TrimSpace(variable[:start]), variable[start:]
}

// returned gives the type and the name of the one result that Java and C++ allow.
func (w *writer) returned(r *grammar.Rule) (typ, name string) {
	results := declarations(r.Returns)
	if results == nil {
		return "void", ""
	}
	typ, name = splitName(results[0].variable)
	if typ == "" || name == "" {
		w.log.Errorf(r.Returns.At, "a rule's result needs a type and then a name, as in [int n]")
	}
	return typ, name
}

// written returns the code as it is, or "" if there is none.
func written(c *grammar.Code) string {
	if c == nil {
		return ""
	}
	return inline(c.Text)
}
