package query

import (
	"cmp"
	"fmt"
	"strings"

	pb "github.com/frontd/frontd/proto/frontd/v1"
)

const throughPointer = "(a pointer)"

// Text lays a report out for people.
func Text(report *pb.IrReport) (out []byte) {
	heading := func(i int, title string) {
		if i == 0 {
			out = fmt.Appendf(out, "%s:\n", title)
		}
	}
	for i, s := range report.GetSymbols() {
		heading(i, "symbols")
		out = fmt.Appendf(out, "  %-8s  %s", strings.ToLower(strings.TrimPrefix(s.GetKind().String(), "KIND_")), s.GetName())
		if s.GetType() != "" {
			out = fmt.Appendf(out, ": %s", s.GetType())
		}
		if s.GetPrivate() {
			out = append(out, " (private)"...)
		}
		out = append(out, '\n')
	}
	for i, s := range report.GetSignatures() {
		heading(i, "signatures")
		out = fmt.Appendf(out, "  %s(%s)", s.GetFunction(), strings.Join(s.GetArguments(), ", "))
		if s.GetReturns() != "" {
			out = fmt.Appendf(out, " returns %s", s.GetReturns())
		}
		out = append(out, '\n')
	}
	for i, c := range report.GetCallGraph() {
		heading(i, "call graph")
		callees := strings.Join(c.GetCallees(), " ")
		if c.GetIndirect() {
			callees = strings.TrimPrefix(callees+" "+throughPointer, " ")
		}
		out = fmt.Appendf(out, "  %s -> %s\n", c.GetFunction(), cmp.Or(callees, "(nothing)"))
	}
	for i, c := range report.GetCalls() {
		heading(i, "calls")
		out = fmt.Appendf(out, "  line %d: %s -> %s\n", c.GetLine(), c.GetCaller(), cmp.Or(c.GetCallee(), throughPointer))
	}
	return out
}
