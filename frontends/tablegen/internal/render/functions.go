package render

import (
	"slices"
	"strings"
	"text/template"
)

// functions returns what a template may call. Whatever is worked on comes last, so that it can be piped in.
//
// Those of text/template's own that print or compare are replaced, since they know neither these values nor the limits.
func (r *run) functions() template.FuncMap {
	ordered := func(holds func(order int) bool) any {
		return func(a, b any) bool { return holds(r.compare(a, b)) }
	}
	onText := func(change func(string) string) any {
		return func(x any) string { return r.transform(x, change) }
	}
	withText := func(change func(text, part string) string) any {
		return func(part string, x any) string { return change(r.format(x), part) }
	}
	test := func(holds func(text, part string) bool) any {
		return func(part string, x any) bool { return holds(r.format(x), part) }
	}
	arithmetic := func(combine func(a, b int) int) any {
		return func(first, second any, rest ...any) int {
			n := combine(r.integer(first), r.integer(second))
			for _, x := range rest {
				n = combine(n, r.integer(x))
			}
			return n
		}
	}
	return template.FuncMap{
		"file": r.file, "fail": r.fail,

		"defs": r.defsByName, "defsInOrder": r.defsInOrder, "classes": r.classes,
		"def": r.def, "class": r.class, "global": r.global,
		"field": r.member, "fields": r.fields, "has": r.has, "isa": r.isa,
		"parents": r.parents, "superclasses": r.superclasses, "location": r.location,
		"anonymous": func(x any) bool { return r.record(x).Anonymous },
		"kind":      r.kind,
		"isSet":     func(x any) bool { return r.kind(x) != "unset" },

		"list": r.list, "append": r.append, "concat": r.concat, "reverse": r.reverse, "uniq": r.uniq,
		"where": r.where, "pluck": r.pluck, "sort": r.sort, "sortBy": r.sortBy, "groupBy": r.groupBy,
		"join": r.join, "first": r.first, "last": r.last,
		"dict": r.newDict, "set": r.set,

		"eq": func(a, b any, more ...any) bool {
			return r.equal(a, b) || slices.ContainsFunc(more, func(x any) bool { return r.equal(a, x) })
		},
		"ne": func(a, b any) bool { return !r.equal(a, b) },
		"lt": ordered(func(order int) bool { return order < 0 }),
		"le": ordered(func(order int) bool { return order <= 0 }),
		"gt": ordered(func(order int) bool { return order > 0 }),
		"ge": ordered(func(order int) bool { return order >= 0 }),

		"int":    r.integer,
		"add":    arithmetic(func(a, b int) int { return a + b }),
		"sub":    arithmetic(func(a, b int) int { return a - b }),
		"mul":    arithmetic(func(a, b int) int { return a * b }),
		"div":    arithmetic(func(a, b int) int { return a / r.divisor(b) }),
		"mod":    arithmetic(func(a, b int) int { return a % r.divisor(b) }),
		"min":    arithmetic(func(a, b int) int { return min(a, b) }),
		"max":    arithmetic(func(a, b int) int { return max(a, b) }),
		"shl":    arithmetic(func(a, b int) int { return a << r.count(b) }),
		"shr":    arithmetic(func(a, b int) int { return int(uint64(a) >> r.count(b)) }),
		"bitAnd": arithmetic(func(a, b int) int { return a & b }),
		"bitOr":  arithmetic(func(a, b int) int { return a | b }),
		"bitXor": arithmetic(func(a, b int) int { return a ^ b }),

		"print": r.concatenate, "printf": r.printf, "hex": r.hex,
		"println": func(parts ...any) string { return r.join(" ", list(parts)) + "\n" },
		"upper":   onText(upper), "lower": onText(lower),
		"snake": onText(snake), "camel": onText(camel), "pascal": onText(pascal), "identifier": onText(identifier),
		"quoteC": onText(quoteC), "quoteGo": onText(quoteGo),
		"html": onText(template.HTMLEscapeString), "js": onText(template.JSEscapeString),
		"urlquery": onText(func(text string) string { return template.URLQueryEscaper(text) }),
		"trim":     onText(strings.TrimSpace), "trimPrefix": withText(strings.TrimPrefix), "trimSuffix": withText(strings.TrimSuffix),
		"contains": test(strings.Contains), "hasPrefix": test(strings.HasPrefix), "hasSuffix": test(strings.HasSuffix),
		"replace": r.replace, "split": r.split, "repeat": r.repeat, "indent": r.indent,
	}
}

func (r *run) divisor(n int) int {
	if n == 0 {
		r.Fail(nil, "division by zero")
	}
	return n
}

func (r *run) count(x any) int {
	n := r.integer(x)
	if n < 0 {
		r.Fail(nil, "the count %d is negative", n)
	}
	return n
}
