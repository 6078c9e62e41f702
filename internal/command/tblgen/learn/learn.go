// Package learn finds out which classes a native backend lists, by running it.
//
// A class may be declared before it is defined, and a def that is made in between has no fields.
// So a copy of the input can start with a probe for each class:
//
//	class InstRW; def frontd_probe_0017 : InstRW;
//
// A backend that does not list InstRW never meets the probe, and writes what it wrote before. One that does
// stops with "Record `frontd_probe_0017' does not have a field named `SchedModel'", or writes something else.
// The class is then known to be listed, and the tool runs again without that probe. Learning
// is over when the true input, with the probes of all the other classes, gives the true result.
//
// A run tells of one class, a backend lists up to fifty, and a large input takes seconds to read. So the
// tool is first asked about a small sample of the input, and the true one is usually tried just once.
package learn

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Backend is a tool with its arguments.
type Backend interface {
	// Survey has frontd answer a request for one, to which it adds the tool's words.
	Survey(ctx context.Context, request *frontdv1.TableGenReadsRequest) (*frontdv1.TableGenSurvey, error)
	// Try runs the tool with another text in the input file's place.
	Try(ctx context.Context, input []byte) (Outcome, error)
}

// An Outcome is what a tool did.
type Outcome struct {
	Status   int    // -1 after a crash
	Messages []byte // its standard error
	Output   []byte // all else that it wrote
}

func (o Outcome) equal(other Outcome) bool {
	if o.Status < 0 {
		return other.Status < 0 // a crash's message has addresses in it
	}
	return o.Status == other.Status && bytes.Equal(o.Messages, other.Messages) && bytes.Equal(o.Output, other.Output)
}

// NamesAnonymousDefs reports whether the tool may have written an anonymous def's number, in any spelling.
func (o Outcome) NamesAnonymousDefs() bool {
	return hasAnonymousName(o.Messages) || hasAnonymousName(o.Output)
}

func hasAnonymousName(text []byte) bool {
	for _, word := range []string{"nonymous", "NONYMOUS"} {
		for rest, found := text, true; found; {
			_, rest, found = bytes.Cut(rest, []byte(word))
			rest = bytes.TrimLeft(rest, "_")
			if len(rest) > 0 && '0' <= rest[0] && rest[0] <= '9' {
				return true
			}
		}
	}
	return false
}

// A Lesson is what has been learnt of a backend.
type Lesson struct {
	// Listed has the classes whose defs it lists, and Unlisted the others that the tool has a word for. Both are sorted.
	Listed, Unlisted []string
	// Numbered says that its result depends on the numbers of anonymous defs.
	Numbered bool
}

// A Doubt says why a backend must be taken to read every record. Another try would end in the same way.
type Doubt string

func (d Doubt) Error() string { return string(d) }

// These bound the runs for one lesson.
const (
	mostInputRuns  = 40
	mostSampleRuns = 400
)

// A Student asks one backend about one input.
type Student struct {
	Backend Backend
	// Input is the text of the input file, and Truth what the tool does with it.
	Input []byte
	Truth Outcome
	// Guess has classes that the backend has listed for any input, if it has been asked before.
	Guess []string
	// Numbered says that the backend is known to depend on the numbers of anonymous defs.
	Numbered bool

	// InputRuns and SampleRuns count how often the tool has run.
	InputRuns, SampleRuns int

	listed        map[string]bool
	lastAnonymous int64
}

// Learn returns a lesson, a Doubt, or the backend's error.
func (s *Student) Learn(ctx context.Context) (*Lesson, error) {
	s.listed = map[string]bool{}
	s.list(s.Guess...)
	s.Numbered = s.Numbered || s.Truth.NamesAnonymousDefs()
	sampleIsDue := len(s.Guess) == 0
	for {
		if sampleIsDue {
			if err := s.askAboutSample(ctx); err != nil {
				return nil, err
			}
		}
		survey, err := s.Backend.Survey(ctx, &frontdv1.TableGenReadsRequest{Listed: s.listedClasses()})
		if err != nil {
			return nil, err
		}
		s.lastAnonymous = survey.GetLastAnonymous()
		probes := s.probesOf(survey)
		outcome, err := s.tryInput(ctx, probes)
		if err != nil {
			return nil, err
		}
		if outcome.equal(s.Truth) {
			return s.lesson(survey), nil
		}
		if err := s.explainDifference(ctx, probes, outcome); err != nil {
			return nil, err
		}
		sampleIsDue = s.SampleRuns == 0 // the guess was for an input of another sort
	}
}

func (s *Student) lesson(survey *frontdv1.TableGenSurvey) *Lesson {
	return &Lesson{
		Listed:   s.listedClasses(),
		Unlisted: slices.Sorted(slices.Values(survey.GetNamed())),
		Numbered: s.Numbered,
	}
}

func (s *Student) list(classes ...string) {
	for _, class := range classes {
		s.listed[class] = true
	}
}

func (s *Student) listedClasses() []string { return sortedKeys(s.listed) }

// tryInput runs the tool on the true input with some probes.
func (s *Student) tryInput(ctx context.Context, probes []probe) (Outcome, error) {
	if s.InputRuns == mostInputRuns {
		return Outcome{}, Doubt(fmt.Sprintf("%d runs did not show which classes it lists", mostInputRuns))
	}
	s.InputRuns++
	text := probeText(nil, probes)
	if !s.Numbered {
		text = append(text, renumbering(s.lastAnonymous)...)
	}
	return s.Backend.Try(ctx, slices.Concat(text, s.Input, bodiesText(probes)))
}

// renumbering returns a statement that shifts every anonymous def's number. It gives them all as many digits, so
// that a backend which sorts their names byte by byte, and had anonymous_10 before anonymous_9, gets another order.
func renumbering(lastAnonymous int64) string {
	const most = 100_000
	shift := int64(100)
	for shift+lastAnonymous >= 10*shift && shift < most {
		shift *= 10
	}
	return fmt.Sprintf("foreach frontd_number = 1...%d in def;\n", shift)
}

// explainDifference finds what made an outcome differ from the truth, and takes it out of later runs.
func (s *Student) explainDifference(ctx context.Context, probes []probe, outcome Outcome) error {
	if culprits := blamed(probes, outcome, s.Truth); len(culprits) > 0 {
		return s.listCulprits(culprits)
	}
	plain, err := s.tryInput(ctx, nil)
	switch {
	case err != nil:
		return err
	case plain.equal(s.Truth):
		culprit, err := bisect(ctx, probes, s.Truth, s.tryInput)
		if err != nil {
			return err
		}
		return s.listCulprits([]probe{culprit})
	case s.Numbered:
		return Doubt("it writes something else for a copy of its input")
	}
	s.Numbered = true
	return nil
}

const errReadsAll = Doubt("it goes through all the records")

// listCulprits lists the classes of probes that the backend has met. Those with fewer classes must come first.
func (s *Student) listCulprits(culprits []probe) error {
	for _, p := range culprits {
		if len(p.classes) == 0 {
			return errReadsAll
		}
		if !s.anyListed(p.classes) { // or an earlier culprit accounts for it
			s.list(p.subjects...)
		}
	}
	return nil
}

func (s *Student) anyListed(classes []string) bool {
	return slices.ContainsFunc(classes, func(class string) bool { return s.listed[class] })
}

// bisect returns the first probe that makes the outcome differ from the one with none. With all of them it must differ.
func bisect(ctx context.Context, probes []probe, plain Outcome, try func(context.Context, []probe) (Outcome, error)) (probe, error) {
	if len(probes) == 0 {
		return probe{}, Doubt("it does not do the same each time")
	}
	harmless := 0
	harmful := len(probes)
	for harmless+1 < harmful {
		middle := (harmless + harmful) / 2
		outcome, err := try(ctx, probes[:middle])
		if err != nil {
			return probe{}, err
		}
		if outcome.equal(plain) {
			harmless = middle
		} else {
			harmful = middle
		}
	}
	return probes[harmful-1], nil
}

// IsDoubt reports whether an error of Learn is a verdict on the backend, rather than a mishap.
func IsDoubt(err error) bool {
	_, is := errors.AsType[Doubt](err)
	return is
}
