package learn

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A probe is a def with no fields.
type probe struct {
	number  int      // backends go through defs by name, so they meet the probes of superclasses first
	classes []string // each after its own parents
	// subjects are the classes to list if the backend meets it.
	subjects []string
	// named says that the tool has a word for its class. It then comes with a def of a
	// new subclass, for a backend that looks for subclasses and lists those.
	named bool
	// bodies has fields for more defs of that subclass, for a backend that passes over a def which lacks some field.
	bodies [][]byte
}

const probePrefix = "frontd_probe_"

func (p probe) name() string { return fmt.Sprintf("%s%06d", probePrefix, p.number) }

// probesOf returns the probes of the classes that are not known to be listed. The first has no class, and only a walk over all records meets it.
func (s *Student) probesOf(survey *frontdv1.TableGenSurvey) []probe {
	named := setOf(survey.GetNamed())
	probes := []probe{{named: true}}
	for i, p := range survey.GetProbes() {
		classes := p.GetClasses()
		if len(classes) == 0 || s.anyListed(classes) {
			continue
		}
		next := probe{number: i + 1, classes: classes, subjects: classes}
		if !p.GetMixture() {
			next.subjects = []string{likeliestListed(classes, named)}
			next.named = named[classes[len(classes)-1]]
			next.bodies = p.GetBodies()
		}
		probes = append(probes, next)
	}
	return probes
}

// likeliestListed returns the last of the classes that the tool has a word for, or else the last of all.
// To list a superclass in a class's place is safe, and spares a run for each of its other subclasses.
func likeliestListed(classes []string, named map[string]bool) string {
	for _, class := range slices.Backward(classes) {
		if named[class] {
			return class
		}
	}
	return classes[len(classes)-1]
}

// probeText declares some classes and those of the probes, and then defines the probes. It is always one
// line for the classes and one for the probes, so that the lines after it keep their numbers from run to run.
func probeText(classes []string, probes []probe) (text []byte) {
	declared := setOf(classes)
	for _, p := range probes {
		for _, class := range p.classes {
			declared[class] = true
		}
	}
	for _, class := range sortedKeys(declared) {
		text = fmt.Appendf(text, "class %s;", class)
	}
	text = append(text, '\n')
	for _, p := range probes {
		name := p.name()
		parents := ""
		if len(p.classes) > 0 {
			parents = ":" + strings.Join(p.classes, ",")
		}
		text = fmt.Appendf(text, "def %s%s;", name, parents)
		if p.named {
			text = fmt.Appendf(text, "class %s_class%s;def %[1]s_def:%[1]s_class;", name, parents)
		}
	}
	return append(text, '\n')
}

// bodiesText defines the probes that have fields. It goes after the input, whose defs they refer to.
func bodiesText(probes []probe) []byte {
	text := []byte("\n")
	for _, p := range probes {
		for i, body := range p.bodies {
			name := fmt.Sprintf("%s_%d", p.name(), i)
			text = fmt.Appendf(text, "def %s:%s_class{string frontd_name=%[1]q;%[3]s}\n", name, p.name(), body)
		}
	}
	return text
}

// blamed returns the probes that an outcome points to, in their order. Plain is the outcome with no probes.
func blamed(probes []probe, outcome, plain Outcome) []probe {
	errors := errorMessages(outcome, plain)
	numbers := probeNumbers(outcome.Output)
	classes := map[string]bool{}
	for _, e := range errors {
		maps.Copy(numbers, probeNumbers([]byte(e.text)))
		if !e.hasPlace {
			// As in "Multiple subclasses of Target defined!". A message about a record may have any word in it.
			maps.Copy(classes, setOf(wordsOf(e.text)))
		}
	}
	return slices.DeleteFunc(slices.Clone(probes), func(p probe) bool {
		if len(numbers) > 0 {
			return !numbers[p.number]
		}
		return !p.named || len(p.subjects) == 0 || !classes[p.subjects[0]]
	})
}

func probeNumbers(text []byte) map[int]bool {
	numbers := map[int]bool{}
	for found := true; found; {
		_, text, found = bytes.Cut(text, []byte(probePrefix))
		digits := text[:len(text)-len(bytes.TrimLeft(text, "0123456789"))]
		if number, err := strconv.Atoi(string(digits)); err == nil {
			numbers[number] = true
		}
	}
	return numbers
}

type errorMessage struct {
	text     string
	hasPlace bool
}

// errorMessages returns the errors of an outcome that another lacks. The lines of source that come with them are left out.
func errorMessages(outcome, other Outcome) (messages []errorMessage) {
	for line := range bytes.Lines(outcome.Messages) {
		place, text, found := bytes.Cut(line, []byte("error: "))
		if found && !bytes.Contains(other.Messages, line) {
			messages = append(messages, errorMessage{text: string(text), hasPlace: len(place) > 0})
		}
	}
	return messages
}

func wordsOf(text string) []string {
	return strings.FieldsFunc(text, func(c rune) bool { return c > 0x7f || !isWordByte(byte(c)) })
}

func setOf(words []string) map[string]bool {
	set := map[string]bool{}
	for _, word := range words {
		set[word] = true
	}
	return set
}

func sortedKeys(set map[string]bool) []string { return slices.Sorted(maps.Keys(set)) }
