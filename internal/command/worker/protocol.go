package worker

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"strings"
	"sync"
	"time"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/worker/workerpb"
	"github.com/frontd/frontd/internal/parallel"
)

// An action is one request from Bazel.
type action struct {
	arguments []string
	sandbox   *sandbox
	output    io.Writer // what Bazel shows to the user
	log       io.Writer // the worker's log, or nil unless the request asks for verbosity
}

// A handler runs an action and returns its exit status. It must stop writing files once it returns.
type handler func(ctx context.Context, a *action) int

// maxRequestBytes is far more than the arguments and the input paths of any action.
const maxRequestBytes = 1 << 30

// serve answers requests until Bazel closes its end and the last of them is done.
func serve(ctx context.Context, requests io.Reader, responses io.Writer, logger *log.Logger, handle handler) error {
	s := &server{
		handle:    handle,
		logger:    logger,
		responses: responses,
		latest:    map[int32]*task{},
	}
	err := s.readRequests(ctx, bufio.NewReader(requests))
	s.tasks.Wait()
	if !errors.Is(err, io.EOF) {
		return fmt.Errorf("reading a work request: %w", err)
	}
	return s.writeErr
}

type server struct {
	handle handler
	logger *log.Logger
	tasks  sync.WaitGroup

	mu        sync.Mutex
	responses io.Writer
	writeErr  error
	latest    map[int32]*task // for each id, the last request to use it, until that is answered
}

// A task is a request that has been read.
type task struct {
	cancel   context.CancelFunc
	answered chan struct{}
}

// readRequests returns the error that ends the stream, which is io.EOF if it ends between two requests.
func (s *server) readRequests(ctx context.Context, from *bufio.Reader) error {
	options := protodelim.UnmarshalOptions{MaxSize: maxRequestBytes}
	for {
		request := &workerpb.WorkRequest{}
		if err := options.UnmarshalFrom(from, request); err != nil {
			return err
		}
		if request.GetCancel() {
			s.cancel(request.GetRequestId())
		} else {
			s.start(ctx, request)
		}
	}
}

// cancel sends nothing. The cancelled request's own response is the answer, and it may have gone already.
func (s *server) cancel(id int32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if t := s.latest[id]; t != nil {
		t.cancel()
	}
}

// start runs a request once any earlier one with its id has been answered. Bazel can tell their
// responses apart only by their order, and the two may well write the same files.
func (s *server) start(ctx context.Context, request *workerpb.WorkRequest) {
	ctx, cancel := context.WithCancel(ctx)
	t := &task{cancel: cancel, answered: make(chan struct{})}

	s.mu.Lock()
	earlier := s.latest[request.GetRequestId()]
	s.latest[request.GetRequestId()] = t
	s.mu.Unlock()

	s.tasks.Go(func() {
		defer cancel()
		if earlier != nil {
			<-earlier.answered
		}
		s.respond(t, s.run(ctx, request))
	})
}

func (s *server) run(ctx context.Context, request *workerpb.WorkRequest) *workerpb.WorkResponse {
	a := &action{arguments: request.GetArguments(), sandbox: newSandbox(request)}
	if request.GetVerbosity() <= 0 {
		return s.perform(ctx, request.GetRequestId(), a)
	}

	a.log = requestLog{logger: s.logger, id: request.GetRequestId()}
	fmt.Fprintf(a.log, "%q, with %d inputs, in %q", a.arguments, len(request.GetInputs()), a.sandbox.locate("."))
	started := time.Now()
	response := s.perform(ctx, request.GetRequestId(), a)
	elapsed := time.Since(started).Round(time.Microsecond)
	if response.GetWasCancelled() {
		fmt.Fprintf(a.log, "cancelled after %v", elapsed)
	} else {
		fmt.Fprintf(a.log, "exit status %d after %v", response.GetExitCode(), elapsed)
	}
	return response
}

func (s *server) perform(ctx context.Context, id int32, a *action) *workerpb.WorkResponse {
	var output strings.Builder
	a.output = &output
	status, err := s.callHandler(ctx, a)
	if ctx.Err() != nil {
		return &workerpb.WorkResponse{RequestId: id, WasCancelled: true}
	}
	if err != nil {
		status = exit.Other
		output.WriteString(err.Error())
	}
	return &workerpb.WorkResponse{
		RequestId: id,
		ExitCode:  int32(status),
		Output:    strings.ToValidUTF8(output.String(), "\uFFFD"),
	}
}

// callHandler returns a panic as an error, so that it fails one action and not the whole build.
func (s *server) callHandler(ctx context.Context, a *action) (status int, err error) {
	defer parallel.Recover(&err)
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	return s.handle(ctx, a), nil
}

func (s *server) respond(t *task, response *workerpb.WorkResponse) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.latest[response.GetRequestId()] == t {
		delete(s.latest, response.GetRequestId())
	}
	if _, err := protodelim.MarshalTo(s.responses, response); err != nil {
		s.writeErr = fmt.Errorf("writing a work response: %w", err)
	}
	close(t.answered)
}

// A requestLog makes each write one entry of the worker's log, under the request's id.
type requestLog struct {
	logger *log.Logger
	id     int32
}

func (l requestLog) Write(entry []byte) (int, error) {
	l.logger.Printf("request %d: %s", l.id, entry)
	return len(entry), nil
}
