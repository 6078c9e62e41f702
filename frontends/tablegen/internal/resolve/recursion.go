package resolve

import (
	"fmt"

	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
)

// A mention is a place where a Class<...> value is written.
type mention struct {
	class *value.Class
	at    value.Loc
}

// AtLimit returns the error for a limit that has ended the run. If a class was instantiating itself, it names the class.
func (m *Machine) AtLimit(limit *source.LimitError) Problem {
	problem := Problem{At: m.Statement, Message: limit.Message}
	recursive, found := m.recursiveMention()
	if !found {
		return problem
	}
	name := m.NameOf(&recursive.class.Record)
	problem.Message = fmt.Sprintf("class '%s' keeps instantiating itself: %s", name, limit.Message)
	problem.Notes = []Problem{Note(recursive.at, fmt.Sprintf(
		"'%s' is instantiated here; an !if ends that only if its condition uses template arguments and defvars, "+
			"since a field is not known until the def is complete", name))}
	return problem
}

// recursiveMention returns the mention that is under construction the most times over, if that is enough to be the limit's cause.
func (m *Machine) recursiveMention() (recursive mention, found bool) {
	const fewest = 8
	counts := map[mention]int{}
	for _, x := range m.constructing {
		counts[x]++
		if counts[x] > counts[recursive] {
			recursive = x
		}
	}
	return recursive, counts[recursive] >= fewest
}
