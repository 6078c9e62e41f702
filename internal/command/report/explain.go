package report

import (
	"fmt"
	"strings"
	"time"

	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Explain prints what a request reused, what it computed, and why. InProcess is why no daemon did the work, or nil.
func (r Reporter) Explain(x *frontdv1.Explanation, inProcess error, fallbackCaches bool) {
	lines := Explanation(x)
	if inProcess != nil && fallbackCaches {
		lines = append(lines, "in process: "+status.Convert(inProcess).Message())
	} else if inProcess != nil {
		// With no cache, the rest goes without saying.
		lines = []string{lines[0], "in process, with no cache: " + status.Convert(inProcess).Message()}
	}
	fmt.Fprintf(r.w, "%s %s\n", r.paint(bold, "frontd:"), Printable(strings.Join(lines, "\n  ")))
}

// Explanation returns a headline, and then a line for each fact.
func Explanation(x *frontdv1.Explanation) []string {
	headline := fmt.Sprintf("%s %s: %v", x.GetVerb(), firstFew(x.GetInputs()), Rounded(x.GetElapsed()))
	if Rounded(x.GetQueued()) >= time.Millisecond {
		headline += fmt.Sprintf(", %v of it in the queue", Rounded(x.GetQueued()))
	}
	if Rounded(x.GetSaved()) > 0 {
		headline += fmt.Sprintf("; saved %v", Rounded(x.GetSaved()))
	}
	files := fmt.Sprintf("files: %d of %d parsed", len(x.GetParsed()), x.GetFiles())
	if len(x.GetParsed()) > 0 {
		files += ": " + firstFew(x.GetParsed())
	}
	lines := []string{headline, files}
	if x.GetExpansion() != frontdv1.Origin_ORIGIN_UNSPECIFIED {
		lines = append(lines, "expansion: "+Origin(x.GetExpansion()))
	}
	if x.GetOutput() != frontdv1.Origin_ORIGIN_UNSPECIFIED {
		lines = append(lines, "output: "+Origin(x.GetOutput()))
	}
	lines = append(lines, changes(x))
	for _, note := range x.GetNotes() {
		lines = append(lines, place(note)+": "+note.GetMessage())
	}
	lines = append(lines, x.GetSharedCacheProblems()...)
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return lines
}

// Origin says where a result came from.
func Origin(origin frontdv1.Origin) string {
	switch origin {
	case frontdv1.Origin_ORIGIN_MEMORY:
		return "from memory"
	case frontdv1.Origin_ORIGIN_DISK:
		return "from disk"
	case frontdv1.Origin_ORIGIN_SHARED_CACHE:
		return "from the shared cache"
	case frontdv1.Origin_ORIGIN_ANOTHER_REQUEST:
		return "from an equal request under way"
	default:
		return "computed"
	}
}

func changes(x *frontdv1.Explanation) string {
	if !x.GetSeenBefore() {
		return "the daemon knows of no earlier request for these inputs"
	}
	var all []string
	for _, change := range x.GetChanges() {
		subject := change.GetSubject()
		switch change.GetKind() {
		case frontdv1.Change_KIND_FILE_EDITED:
			all = append(all, subject+" was edited")
		case frontdv1.Change_KIND_FILE_ADDED:
			all = append(all, subject+" is new")
		case frontdv1.Change_KIND_FILE_REMOVED:
			all = append(all, subject+" is no longer read")
		case frontdv1.Change_KIND_OUTPUT:
			all = append(all, "another output is wanted ("+subject+")")
		default:
			all = append(all, subject+" differs")
		}
	}
	if len(all) == 0 {
		all = []string{"nothing has changed"}
	}
	return "since the last request: " + firstFew(all)
}

// firstFew lists the first few items, and counts the rest.
func firstFew(items []string) string {
	const shown = 5
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}

// Rounded keeps about three figures of a duration.
func Rounded(duration *durationpb.Duration) time.Duration {
	d := duration.AsDuration()
	unit := time.Microsecond
	for d >= 1000*unit && unit < time.Second {
		unit *= 10
	}
	return d.Round(unit)
}
