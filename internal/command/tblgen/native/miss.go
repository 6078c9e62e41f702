package native

// This file goes on from where the sources' bytes have found no result: to the records, and then to the tool itself.

import (
	"context"
	"errors"
	"fmt"
	"sync"
)

// runUnlessRemembered is for sources that have no result under their bytes.
func (s *jobState) runUnlessRemembered(ctx context.Context) (int, error) {
	if s.Mode == BySources {
		return s.finish(ctx, s.start(ctx, func() {}), nil, errors.New("no result is remembered for these sources"))
	}
	last := s.lastOutlines(ctx)
	if last == nil {
		return s.runFirstTime(ctx)
	}

	// New tokens nearly always mean new records, so the tool need not wait to be told that. A script
	// does wait, since there is no knowing what it leaves behind if it is stopped.
	expanding, stopExpanding := context.WithCancel(ctx)
	defer stopExpanding()
	hasNewTokens := s.outlineSources(last)
	var early *run
	if hasNewTokens && s.Mode == ByRecords && !s.identity.isScript && !s.Check {
		early = s.start(ctx, stopExpanding)
	}
	s.rememberOutlines(ctx)

	x, miss := s.expand(expanding)
	var known *result
	if miss == nil {
		known, miss = s.recallByExpansion(ctx, x)
	}
	if miss == nil {
		miss = expanding.Err() // the tool has the last word if it has failed meanwhile
	}
	if miss != nil {
		if early == nil {
			early = s.start(ctx, func() {})
		}
		return s.finish(ctx, early, x, miss)
	}
	if early != nil {
		early.stop()
	}
	status, err := s.replay(ctx, known)
	if err == nil {
		s.rememberBySources(ctx, known)
	}
	if err == nil && s.Mode == ByReads {
		s.startReading(ctx, x, known)
	}
	return status, err
}

// recallByExpansion returns a result, or else why the tool must run.
func (s *jobState) recallByExpansion(ctx context.Context, x *expansion) (*result, error) {
	known, miss := s.recall(ctx, x)
	if miss != nil && s.Mode == ByReads {
		known, miss = s.recallByReads(ctx, x)
	}
	if miss != nil {
		return nil, miss
	}
	return known, s.checkAccepted(ctx, x, known)
}

// runFirstTime is for a command that can have no result yet. The tool waits for nothing.
func (s *jobState) runFirstTime(ctx context.Context) (int, error) {
	expanding, stopExpanding := context.WithCancel(ctx)
	defer stopExpanding()
	running := s.start(ctx, stopExpanding)
	s.outlineSources(nil)
	s.rememberOutlines(ctx)
	if !s.has(ctx, s.command) {
		return s.finish(ctx, running, nil, errNotStored)
	}
	x, reason := s.expand(expanding)
	if reason == nil || expanding.Err() != nil {
		reason = errors.New("this tool has not had these arguments before")
	}
	return s.finish(ctx, running, x, reason)
}

var errNotStored = errors.New("the daemon stores nothing for this client, which may lack its admin token")

// finish waits for the tool, and delivers and remembers its result. The expansion is nil if there is none.
func (s *jobState) finish(ctx context.Context, running *run, x *expansion, reason error) (int, error) {
	<-running.done
	r := running.result
	switch {
	case errors.Is(running.err, errNeedsRealPath):
		return s.runAlone(ctx, running.err)
	case running.err != nil:
		return 0, running.err
	case errors.Is(reason, ErrUndeclared):
		return 0, reason
	case running.status != 0:
		s.explain("%s ran and failed", s.Tool)
		return running.status, s.deliver(&result{stdout: r.stdout, stderr: r.stderr})
	}
	s.explain("%s ran: %v", s.Tool, reason)
	if obstacle := s.obstacle(r, x, reason); obstacle != nil {
		s.explain("its result is not remembered: %v", obstacle)
		return 0, s.deliver(r)
	}
	return 0, s.deliverAndRemember(ctx, x, r)
}

// deliverAndRemember does all of it at once, since the build is waiting. A link that comes before its result is only a miss.
func (s *jobState) deliverAndRemember(ctx context.Context, x *expansion, r *result) (err error) {
	var work sync.WaitGroup
	work.Go(func() { s.store(ctx, r) })
	work.Go(func() { err = s.deliver(r) })
	r.reference = s.refer(r)
	work.Go(func() { s.rememberBySources(ctx, r) })
	work.Go(func() { s.rememberNames(ctx) })
	if x != nil {
		work.Go(func() { s.rememberAccepted(ctx, x, r) })
		work.Go(func() { s.remember(ctx, x, r) })
	}
	work.Wait()
	if x != nil && s.Mode == ByReads {
		s.rememberByReads(ctx, x, r)
	}
	return err
}

// obstacle returns why the result of a run that succeeded may not be remembered, or nil.
func (s *jobState) obstacle(r *result, x *expansion, reason error) error {
	if errors.Is(reason, errUnforeseen) || errors.Is(reason, errNotStored) {
		return reason
	}
	// With no expansion, only the tool's own word can confirm which files it read.
	if x == nil && s.listsUnknownFile(r.depfile) {
		return errors.New("its depfile lists a file that frontd did not find")
	}
	if !s.identity.holds(s.host) {
		return fmt.Errorf("%s changed while the tool ran", s.Tool)
	}
	return s.files.verify()
}
