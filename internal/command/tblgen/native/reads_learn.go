package native

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/frontd/frontd/internal/command/tblgen/learn"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (s *jobState) newReader(ctx context.Context, x *expansion) (*reader, error) {
	toolWords, err := s.toolWords(ctx)
	if err != nil {
		return nil, err
	}
	var words learn.Words
	for _, other := range s.others {
		words.AddText([]byte(other))
		words.AddText(s.files.read(other).data)
	}
	return &reader{jobState: s, expansion: x, words: slices.Concat(toolWords, words.Bytes())}, nil
}

// toolWords returns the words in the tool's code, which it reads once for all of the tool's commands.
func (s *jobState) toolWords(ctx context.Context) ([]byte, error) {
	k := s.tool.with("reads: words")
	text, found := s.service.Recall(ctx, k)
	if !found {
		words, err := s.readWords(ctx)
		if err != nil {
			return nil, err
		}
		text = []byte("\n")
		if words.HasTableGen {
			text = words.Bytes()
		}
		s.service.Remember(ctx, k, text)
	}
	if len(text) <= 1 {
		return nil, errors.New("frontd cannot find its backends in the tool, or in the programs and libraries that the tool names")
	}
	return text, nil
}

func (s *jobState) readWords(ctx context.Context) (*learn.Words, error) {
	paths, err := (&finder{Job: s.Job}).findCode(ctx)
	if err != nil {
		return nil, err
	}
	words := &learn.Words{}
	for _, path := range paths {
		content, err := os.ReadFile(s.Locate(path))
		if err != nil {
			return nil, err
		}
		words.AddCode(content)
	}
	if !s.identity.holds(s.host) {
		return nil, fmt.Errorf("%s changed while it was read", s.Tool)
	}
	return words, nil
}

// guessKey is for the classes that this backend has listed for any input. The options that choose a backend have no values.
func (r *reader) guessKey() key {
	k := r.tool.with("reads: guess")
	for _, arg := range r.Args {
		name := strings.TrimLeft(arg, "-")
		isShared := len(name) <= 1 || name[0] == 'I' || name[0] == 'D' || name == "write-if-changed"
		if name != arg && !isShared && !strings.Contains(name, "=") {
			k = k.with(name)
		}
	}
	return k
}

// learn asks the tool which classes it lists. The old notes may be nil.
func (r *reader) learn(ctx context.Context, old *notes, truth learn.Outcome) (*learn.Lesson, error) {
	// A client that can store nothing would ask again in every build.
	trace := r.notesKey().with("can be stored")
	r.mark(ctx, trace)
	if !r.has(ctx, trace) {
		return nil, errNotStored
	}
	student := &learn.Student{Backend: r, Input: r.files.read(r.input).data, Truth: truth}
	guess, _ := r.service.Recall(ctx, r.guessKey())
	student.Guess = strings.Fields(string(guess))
	if old != nil {
		student.Guess = append(student.Guess, old.Listed...)
		student.Numbered = old.Numbered
	}
	lesson, err := student.Learn(ctx)
	r.explain("to learn what it reads, it ran %d times on a sample and %d on a copy of the input", student.SampleRuns, student.InputRuns)
	if obstacle := r.obstacle(nil, r.expansion, nil); obstacle != nil {
		return nil, obstacle
	}
	if err != nil {
		return nil, err
	}
	r.explain("it lists these classes: %s", strings.Join(lesson.Listed, " "))
	r.service.Remember(ctx, r.guessKey(), []byte(strings.Join(lesson.Listed, " ")))
	return lesson, nil
}

// Survey is part of learn.Backend.
func (r *reader) Survey(ctx context.Context, request *frontdv1.TableGenReadsRequest) (*frontdv1.TableGenSurvey, error) {
	request.Survey = true
	request.Words = r.words
	reads, err := r.ask(ctx, request)
	return reads.GetSurvey(), err
}

// Try is part of learn.Backend. Nothing that the tool writes is delivered.
func (r *reader) Try(ctx context.Context, input []byte) (learn.Outcome, error) {
	dir, err := os.MkdirTemp("", "frontd-probe-")
	if err != nil {
		return learn.Outcome{}, err
	}
	defer os.RemoveAll(dir)
	// Some backends print the end of the input's path.
	path := filepath.Join(dir, filepath.Clean("/"+r.input))
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return learn.Outcome{}, err
	}
	if err := os.WriteFile(path, input, 0o600); err != nil {
		return learn.Outcome{}, err
	}

	const patience = 10 * time.Minute
	limited, stop := context.WithTimeout(ctx, patience)
	defer stop()
	got, status, err := r.trialOf(path).capture(limited)
	_, crashed := errors.AsType[*exec.ExitError](err)
	switch {
	case ctx.Err() != nil:
		return learn.Outcome{}, ctx.Err()
	case limited.Err() != nil:
		return learn.Outcome{}, learn.Doubt(fmt.Sprintf("it did not finish in %v when it was asked what it reads", patience))
	case crashed:
		return learn.Outcome{Status: -1}, nil
	case err != nil:
		return learn.Outcome{}, err
	}
	outcome := outcomeOf(got, status)
	outcome.Messages = bytes.ReplaceAll(outcome.Messages, []byte(path), []byte(r.input))
	outcome.Output = bytes.ReplaceAll(outcome.Output, []byte(path), []byte(r.input))
	return outcome, nil
}

// trialOf returns a silent job like this one, with another input.
func (r *reader) trialOf(input string) *jobState {
	job := *r.Job
	job.Args = slices.Clone(job.Args)
	for i, arg := range job.Args {
		if arg == r.input {
			job.Args[i] = input
		}
	}
	job.Stdin = nil
	job.Stderr = io.Discard
	job.Programs.Run = func(cmd *exec.Cmd) error {
		// A probe may crash the tool, and nobody will read its backtrace.
		cmd.Env = append(cmd.Environ(), "LLVM_DISABLE_SYMBOLIZATION=1", "LLVM_DISABLE_CRASH_REPORT=1")
		return r.Programs.Run(cmd)
	}
	trial := *r.jobState
	trial.Job = &job
	return &trial
}

// outcomeOf leaves out the depfile, which has only paths.
func outcomeOf(r *result, status int) learn.Outcome {
	parts := [][]byte{r.stdout}
	for _, f := range r.files {
		parts = append(parts, []byte(f.name), f.content)
	}
	return learn.Outcome{Status: status, Messages: r.stderr, Output: bytes.Join(parts, []byte{0})}
}
