package reach

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/tablegen/internal/fingerprint"
	"github.com/frontd/frontd/frontends/tablegen/internal/value"
	"github.com/frontd/frontd/frontends/tablegen/internal/view"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// Survey returns the kinds of def that a backend is not known to list, and a sample of the input to try them on.
func Survey(v *view.View, request *pb.TableGenReadsRequest) *pb.TableGenSurvey {
	s := newSet(v, request.GetWords())
	s.growAsBackend(request.GetListed())

	survey := &pb.TableGenSurvey{LastAnonymous: int64(fingerprint.LastAnonymous(v))}
	if request.GetSample() {
		survey.Sample, survey.SampleClasses = sample(v, request)
	}
	bodies := &bodyWriter{View: v, candidates: map[value.Type][]string{}}
	for _, class := range v.Classes() {
		if s.listed[class.ID] {
			if s.named[class.ID] {
				survey.SampleClasses = append(survey.SampleClasses, v.ClassName(class.ID))
			}
			continue
		}
		classes := append(s.superclassesOf(class.Lineage), class.ID)
		probe := &pb.TableGenSurvey_Probe{Classes: distinctNames(v, classes)}
		survey.Probes = append(survey.Probes, probe)
		if s.named[class.ID] {
			probe.Bodies = bodies.of(class)
			survey.Named = append(survey.Named, v.ClassName(class.ID))
		}
	}
	slices.SortStableFunc(survey.Probes, func(a, b *pb.TableGenSurvey_Probe) int {
		return cmp.Compare(len(a.GetClasses()), len(b.GetClasses()))
	})
	for _, mixture := range s.mixtures() {
		survey.Probes = append(survey.Probes, &pb.TableGenSurvey_Probe{Classes: strings.Fields(mixture), Mixture: true})
	}
	return survey
}

func distinctNames(v *view.View, classes []value.ClassID) (names []string) {
	seen := map[value.ClassID]bool{}
	for _, id := range classes {
		if !seen[id] {
			seen[id] = true
			names = append(names, v.ClassName(id))
		}
	}
	return names
}

// mixtures returns each set of named classes that an unlisted def has, and that is more than one of them with its
// superclasses. A backend may list one of them and heed only the defs that have the others. A set is names between spaces.
func (s *set) mixtures() []string {
	mixtures := map[string]bool{}
	seen := make([]bool, s.LineageCount())
	for _, def := range s.Defs() {
		l := s.Def(def).Lineage
		if !seen[l] && !s.anyListed(s.Parents(l)) {
			mixtures[strings.Join(s.namedAmong(s.superclassesOf(l)), " ")] = true
		}
		seen[l] = true
	}
	delete(mixtures, "")
	for _, class := range s.Classes() {
		if s.named[class.ID] {
			classes := append(s.superclassesOf(class.Lineage), class.ID)
			delete(mixtures, strings.Join(s.namedAmong(classes), " "))
		}
	}
	return slices.Sorted(maps.Keys(mixtures))
}
