package query

import (
	"fmt"
	"strconv"
	"strings"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Text lays a report out for people.
func Text(r *frontdv1.AntlrReport) (out []byte) {
	place := func(s *frontdv1.Span) string {
		return fmt.Sprintf("%s:%d:%d", r.GetFiles()[s.GetFile()], s.GetLine(), s.GetColumn())
	}
	for _, rule := range r.GetRules() {
		out = fmt.Appendf(out, "%s.%s\n", rule.GetGrammar(), rule.GetName())
		out = looks(out, "FIRST", rule.GetFirst())
		out = looks(out, "FOLLOW", rule.GetFollow())
	}
	for _, v := range r.GetVocabularies() {
		out = fmt.Appendf(out, "vocabulary %s\n", v.GetName())
		for _, t := range v.GetTokens() {
			out = fmt.Appendf(out, "%5d  %s\n", t.GetType(), strings.TrimSpace(t.GetName()+" "+t.GetLiteral()+t.GetParaphrase()))
		}
	}
	for _, c := range r.GetConflicts() {
		out = fmt.Appendf(out, "%s: %s.%s: %s\n", place(c.GetSpan()), c.GetGrammar(), c.GetRule(), c.GetMessage())
	}

	p := r.GetParse()
	for _, t := range p.GetTokens() {
		out = fmt.Appendf(out, "%d:%d\t%s\t%q\n", t.GetLine(), t.GetColumn(), t.GetType(), t.GetText())
	}
	roots := p.GetAst()
	if roots == nil && p.GetTree() != nil {
		roots = append(roots, p.GetTree())
	}
	if roots != nil {
		out = trees(out, roots)
		out = append(out, '\n')
	}
	if t := p.GetUnread(); t != nil {
		out = fmt.Appendf(out, "the rule ended before %q at %d:%d\n", t.GetText(), t.GetLine(), t.GetColumn())
	}
	for _, c := range p.GetPassedOver() {
		oneLine := strings.Join(strings.Fields(c.GetText()), " ")
		out = fmt.Appendf(out, "passed over %s at %s (%dx): %.60s\n", c.GetKind(), place(c.GetSpan()), c.GetTimes(), oneLine)
	}
	return out
}

func looks(out []byte, title string, looks []*frontdv1.AntlrLook) []byte {
	for k, look := range looks {
		out = fmt.Appendf(out, "  %-6s k==%d:", title, k+1)
		for _, symbol := range look.GetSymbols() {
			out = append(out, ' ')
			out = append(out, symbol...)
		}
		if look.GetEnd() {
			out = append(out, " <end>"...)
		}
		out = append(out, '\n')
	}
	return out
}

// trees writes nodes as ANTLR's manual does: (root child child).
func trees(out []byte, nodes []*frontdv1.AntlrParse_Node) []byte {
	for i, n := range nodes {
		if i > 0 {
			out = append(out, ' ')
		}
		label := n.GetToken().GetText()
		switch quoted := strconv.Quote(label); {
		case n.GetToken() == nil:
			label = n.GetRule()
		case label == "":
			label = "<" + n.GetToken().GetType() + ">"
		case len(quoted) != len(label)+2 || strings.ContainsAny(label, " ()"):
			label = quoted
		}
		if n.GetChildren() == nil {
			out = append(out, label...)
		} else {
			out = fmt.Appendf(out, "(%s ", label)
			out = trees(out, n.GetChildren())
			out = append(out, ')')
		}
	}
	return out
}
