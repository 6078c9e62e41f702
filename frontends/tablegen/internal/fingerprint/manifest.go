package fingerprint

import (
	"encoding/binary"
	"iter"
	"strings"

	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// A line is one record in a manifest. It serves only to explain, so a short digest will do.
type line struct {
	label  string // "" for an anonymous def
	digest uint64
}

var kindNames = [kinds]string{classKind: "class", defKind: "def", defsetKind: "defset"}

func lineOf(kind int, e *entry) line {
	l := line{digest: binary.LittleEndian.Uint64(e.digest[:])}
	if kind != defKind || !isNumbered(e.name) {
		l.label = kindNames[kind] + " " + strings.ReplaceAll(e.name, "\n", " ")
	}
	return l
}

func linesOf(m *pb.TableGenManifest) iter.Seq[line] {
	return func(yield func(line) bool) {
		labels := string(m.GetLabels())
		for _, digest := range m.GetDigests() {
			l := line{digest: digest}
			l.label, labels, _ = strings.Cut(labels, "\n")
			if !yield(l) {
				return
			}
		}
	}
}

// Manifest lists the part's records.
func (p *Part) Manifest() *pb.TableGenManifest {
	m := &pb.TableGenManifest{}
	for kind, e := range p.entries() {
		l := lineOf(kind, e)
		m.Labels = append(m.Labels, l.label...)
		m.Labels = append(m.Labels, '\n')
		m.Digests = append(m.Digests, l.digest)
	}
	return m
}

// Changes describes the first few records that differ from those of an earlier manifest, and counts the rest.
func (p *Part) Changes(since *pb.TableGenManifest) (first []string, more int64) {
	const most = 8
	add := func(describe func() string) {
		if len(first) < most {
			first = append(first, strings.ToValidUTF8(describe(), "\uFFFD"))
		} else {
			more++
		}
	}
	// Anonymous defs have no names to be matched by, so lines are matched by content, and counted.
	unmatched := map[line]int{}
	wasThere := map[string]bool{}
	for l := range linesOf(since) {
		unmatched[l]++
		wasThere[l.label] = true
	}
	changed := map[string]int{}
	for kind, e := range p.entries() {
		l := lineOf(kind, e)
		if unmatched[l] > 0 {
			unmatched[l]--
			continue
		}
		changed[l.label]++
		add(func() string { return p.describeChange(e, l.label, wasThere[l.label]) })
	}
	for l := range linesOf(since) {
		if unmatched[l] == 0 {
			continue
		}
		unmatched[l]--
		switch {
		case changed[l.label] > 0:
			changed[l.label]--
		case l.label == "":
			add(func() string { return "an anonymous def is gone, or no longer read" })
		default:
			add(func() string { return l.label + " is gone, or no longer read" })
		}
	}
	return first, more
}

func (p *Part) describeChange(e *entry, label string, wasThere bool) string {
	place := ""
	if e.record != nil {
		locs := p.view.AppendLocs(nil, e.record.Origin)
		place = p.view.Place(locs[len(locs)-1]) + ": " // the outermost defm, which is likelier to have been edited
	}
	switch {
	case label == "":
		return place + "an anonymous " + p.firstParent(e) + " is new or has changed"
	case wasThere:
		return place + label + " has changed"
	}
	return place + label + " is new, or newly read"
}

func (p *Part) firstParent(e *entry) string {
	if parents := p.view.Parents(e.record.Lineage); len(parents) > 0 {
		return p.view.ClassName(parents[0])
	}
	return "def"
}
