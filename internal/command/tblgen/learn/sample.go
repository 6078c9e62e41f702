package learn

import (
	"context"
	"errors"
	"slices"
	"strings"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

var errSampleSpent = errors.New("the sample has been tried too often")

// A sample is a small input with some of the true one's defs. Nothing rests on it but speed, and that
// it finds a class which is listed and then not looked at: the tool may well refuse it halfway.
type sample struct {
	*Student
	survey  *frontdv1.TableGenSurvey
	sampled []string // the classes of which the tool wanted a def
}

// askAboutSample lists the classes that the backend lists for the sample.
func (s *Student) askAboutSample(ctx context.Context) error {
	m := &sample{Student: s}
	plain, err := m.complete(ctx)
	if err == nil && len(m.survey.GetSample()) > 0 {
		err = m.tryProbes(ctx, plain)
	}
	if errors.Is(err, errSampleSpent) {
		return nil
	}
	return err
}

func (m *sample) declared() []string {
	return slices.Concat(m.survey.GetSampleClasses(), m.listedClasses())
}

func (m *sample) try(ctx context.Context, probes []probe) (Outcome, error) {
	if m.SampleRuns == mostSampleRuns {
		return Outcome{}, errSampleSpent
	}
	m.SampleRuns++
	return m.Backend.Try(ctx, append(probeText(m.declared(), probes), m.survey.GetSample()...))
}

// complete gives the sample each class and def that the tool misses, and returns what the tool then does.
// It starts with the classes of its own defs alone, so the tool says "The class 'InstRW' is not defined".
func (m *sample) complete(ctx context.Context) (outcome Outcome, err error) {
	for {
		if m.survey == nil {
			m.survey, err = m.Backend.Survey(ctx, &frontdv1.TableGenReadsRequest{Sample: true, Sampled: m.sampled})
		}
		if err != nil || len(m.survey.GetSample()) == 0 {
			return outcome, err
		}
		outcome, err = m.try(ctx, nil)
		if err != nil {
			return outcome, err
		}
		class := m.missedClass(outcome)
		switch {
		case class == "" || slices.Contains(m.sampled, class):
			return outcome, nil
		case slices.Contains(m.declared(), class):
			// As after "No 'Target' subclasses defined!".
			m.sampled = append(m.sampled, class)
			m.survey = nil
		}
		m.list(class)
	}
}

// missedClass returns the class of the true input that an error is about, or "".
func (m *sample) missedClass(outcome Outcome) string {
	for _, e := range errorMessages(outcome, Outcome{}) {
		if e.hasPlace || !strings.Contains(e.text, "defined") {
			continue
		}
		for _, word := range wordsOf(e.text) {
			// "No instructions defined!" is about the class Instruction.
			singular := strings.ToUpper(word[:1]) + strings.TrimSuffix(word[1:], "s")
			for _, name := range []string{word, singular} {
				if slices.Contains(m.survey.GetNamed(), name) {
					return name
				}
			}
		}
	}
	return ""
}

// tryProbes lists classes until the probes of the others make no difference.
func (m *sample) tryProbes(ctx context.Context, plain Outcome) error {
	for {
		// The others are many, and are seldom met.
		probes := slices.DeleteFunc(m.probesOf(m.survey), func(p probe) bool { return !p.named })
		outcome, err := m.try(ctx, probes)
		if err != nil || outcome.equal(plain) {
			return err
		}
		culprits := blamed(probes, outcome, plain)
		if len(culprits) == 0 {
			culprit, err := bisect(ctx, probes, plain, m.try)
			if err != nil {
				return err
			}
			culprits = append(culprits, culprit)
		}
		if len(culprits[0].classes) == 0 {
			// Perhaps the tool missed a class which is now declared, and only went further. The true input will tell.
			return nil
		}
		if err := m.listCulprits(culprits); err != nil {
			return err
		}
	}
}
