package native

// In the mode ByReads, one more link leads to a result: from a digest of only those records that the backend
// can read. When an edit changes the records and not that digest, the link still leads to the old result.
//
// Which records those are depends on a lesson, which comes of asking the tool (reads_learn.go).
// A link's key covers the lesson, so a lesson that is lost or replaced costs only time.

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/command/tblgen/learn"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A reader is a job in the mode ByReads.
type reader struct {
	*jobState
	expansion *expansion
	words     []byte // of the tool and its arguments
}

// notes are what is known of one command.
type notes struct {
	learn.Lesson
	// Outlines has the TableGenReads.outline of each version of the input on which the lesson has been tried.
	Outlines [][]byte
	// Doubt, if it is set, says why the backend is taken to read every record.
	Doubt string
}

func (s *jobState) notesKey() key    { return s.command.with("reads: notes") }
func (s *jobState) manifestKey() key { return s.command.with("reads: latest manifest") }

// recallNotes returns nil if the tool has not been asked.
func (s *jobState) recallNotes(ctx context.Context) *notes {
	data, _ := s.service.Recall(ctx, s.notesKey())
	n := &notes{}
	if json.Unmarshal(data, n) != nil {
		return nil
	}
	return n
}

func (s *jobState) rememberNotes(ctx context.Context, n *notes) {
	data, _ := json.Marshal(n) // it has only strings, bytes and bools
	s.service.Remember(ctx, s.notesKey(), data)
}

// recallByReads is called in the mode ByReads when no result is remembered under all of the records.
// It returns a result, or else why the tool must run.
func (s *jobState) recallByReads(ctx context.Context, x *expansion) (*result, error) {
	n := s.recallNotes(ctx)
	if n == nil {
		return nil, errors.New("no result is remembered for these records, and it has not been asked what it reads")
	}
	if n.Doubt != "" {
		return nil, fmt.Errorf("no result is remembered for these records, and it may read any of them: %s", n.Doubt)
	}
	r, err := s.newReader(ctx, x)
	if err != nil {
		return nil, err
	}
	reads, err := r.ask(ctx, r.request(&n.Lesson))
	if err != nil {
		return nil, err
	}
	for _, digest := range [][]byte{reads.GetRenumbered(), reads.GetNumbered()} {
		if known, miss := s.follow(ctx, r.readsKey(&n.Lesson, digest), ""); miss == nil {
			s.explain("the records have changed, but none that it can read: it reads %d of %d defs", reads.GetDefsRead(), reads.GetDefs())
			return known, nil
		}
	}
	return nil, r.whyRun(ctx, &n.Lesson)
}

// rememberByReads is called in the mode ByReads with the result of a run that succeeded,
// once it is certain that the tool read the same sources as frontd.
func (s *jobState) rememberByReads(ctx context.Context, x *expansion, truth *result) {
	if err := s.linkByReads(ctx, x, truth); err != nil {
		s.explain("its result is kept under all the records: %v", err)
	}
}

// startReading is called in the mode ByReads with a result that was replayed. If that came from another
// mode, the tool is asked now what it reads, so that the next edit need not run every backend.
func (s *jobState) startReading(ctx context.Context, x *expansion, known *result) {
	if !s.has(ctx, s.notesKey()) {
		s.rememberByReads(ctx, x, known)
	}
}

func (s *jobState) linkByReads(ctx context.Context, x *expansion, truth *result) error {
	if slices.ContainsFunc(truth.cited, func(label string) bool { return label != thisPlace }) {
		return errors.New("it shows places in the sources")
	}
	n := s.recallNotes(ctx)
	if n != nil && n.Doubt != "" {
		return errors.New(n.Doubt)
	}
	r, err := s.newReader(ctx, x)
	if err != nil {
		return err
	}
	outcome := outcomeOf(truth, 0)
	n, reads, err := r.confirm(ctx, n, outcome)
	if learn.IsDoubt(err) {
		s.rememberNotes(ctx, &notes{Doubt: err.Error()})
	}
	if err != nil {
		return err
	}
	digest := reads.GetRenumbered()
	if n.Numbered || outcome.NamesAnonymousDefs() {
		digest = reads.GetNumbered()
	}
	s.link(ctx, r.readsKey(&n.Lesson, digest), "", truth.cited, truth)
	manifest, err := proto.Marshal(reads.GetManifest())
	s.service.Remember(ctx, s.manifestKey(), manifest)
	return err
}

// confirm returns notes whose lesson has been tried on an input like this one, and what the backend reads by it. The old notes may be nil.
func (r *reader) confirm(ctx context.Context, old *notes, truth learn.Outcome) (*notes, *frontdv1.TableGenReads, error) {
	if old != nil {
		reads, err := r.describe(ctx, &old.Lesson)
		isThisOutline := func(outline []byte) bool { return slices.Equal(outline, reads.GetOutline()) }
		if err != nil || slices.ContainsFunc(old.Outlines, isThisOutline) {
			return old, reads, err
		}
	}
	lesson, err := r.learn(ctx, old, truth)
	if err != nil {
		return nil, nil, err
	}
	reads, err := r.describe(ctx, lesson)
	if err != nil {
		return nil, nil, err
	}
	const mostOutlines = 64
	n := &notes{Lesson: *lesson, Outlines: [][]byte{reads.GetOutline()}}
	if old != nil {
		n.Outlines = append(n.Outlines, old.Outlines[:min(len(old.Outlines), mostOutlines-1)]...)
	}
	r.rememberNotes(ctx, n)
	return n, reads, nil
}

func (r *reader) readsKey(lesson *learn.Lesson, digest []byte) key {
	return r.expansion.context.with("reads: link", string(digest)).with(lesson.Listed...)
}

func (r *reader) request(lesson *learn.Lesson) *frontdv1.TableGenReadsRequest {
	return &frontdv1.TableGenReadsRequest{Words: r.words, Listed: lesson.Listed, Unlisted: lesson.Unlisted}
}

// describe returns what the backend reads, with a manifest.
func (r *reader) describe(ctx context.Context, lesson *learn.Lesson) (*frontdv1.TableGenReads, error) {
	request := r.request(lesson)
	request.Manifest = true
	return r.ask(ctx, request)
}

// ask puts a question about the snapshot to frontd.
func (r *reader) ask(ctx context.Context, question *frontdv1.TableGenReadsRequest) (*frontdv1.TableGenReads, error) {
	request := &client.Request{
		Language:       "tablegen",
		Inputs:         []string{r.input},
		IncludeDirs:    r.includeDirs,
		Options:        &frontdv1.TableGenOptions{Defines: r.macros},
		BackendOptions: &frontdv1.TableGenBackendOptions{Reads: question},
		Open:           r.files.open,
		Dir:            r.Dir,
	}
	result, err := r.service.Compile(ctx, request, "fingerprint")
	if err != nil {
		return nil, fmt.Errorf("frontd cannot tell what it reads: %w", err)
	}
	answer := &frontdv1.TableGenFingerprint{}
	if len(result.Outputs) != 1 || proto.Unmarshal(result.Outputs[0].Bytes(), answer) != nil || answer.GetReads() == nil {
		return nil, errors.New("frontd cannot tell what it reads")
	}
	return answer.GetReads(), nil
}

// whyRun names the records that have changed since the tool last ran, if the job wants explanations.
func (r *reader) whyRun(ctx context.Context, lesson *learn.Lesson) error {
	const reason = "no result is remembered for the records that it can read"
	if r.Explanations == nil {
		return errors.New(reason)
	}
	request := r.request(lesson)
	request.Since = &frontdv1.TableGenManifest{}
	manifest, found := r.service.Recall(ctx, r.manifestKey())
	if !found || proto.Unmarshal(manifest, request.GetSince()) != nil {
		return errors.New(reason)
	}
	reads, err := r.ask(ctx, request)
	if err != nil {
		return errors.New(reason)
	}
	if len(reads.GetChanges()) == 0 {
		return errors.New(reason + "; since its last run only their order, their numbers or the files around them have changed")
	}
	lines := []string{"it can read these records, which have changed since its last run:"}
	for _, change := range reads.GetChanges() {
		lines = append(lines, report.Printable(change))
	}
	if more := reads.GetMoreChanges(); more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	return errors.New(strings.Join(lines, "\n  "))
}
