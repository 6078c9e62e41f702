// Package worker speaks Bazel's persistent worker protocol, multiplexed and in protobuf.
package worker

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/frontd/frontd/client/internal/worker/workerpb"
	"github.com/frontd/frontd/internal/parallel"
)

// An Action is one request from Bazel.
type Action struct {
	Arguments []string
	// Dir is what the action's paths are relative to, or "" for the working directory.
	Dir    string
	inputs map[string]bool
}

// Open opens one of the action's declared inputs. No other file exists for it,
// although a worker runs outside the sandbox and could see the whole workspace.
func (a *Action) Open(path string) (fs.File, error) {
	clean := filepath.Clean(path)
	if !a.inputs[clean] {
		return nil, &fs.PathError{Op: "open", Path: path, Err: fs.ErrNotExist}
	}
	if !filepath.IsAbs(clean) {
		clean = filepath.Join(a.Dir, clean)
	}
	return os.Open(clean)
}

// A Handler runs an action and returns its exit status. It must stop writing files once it returns.
type Handler func(ctx context.Context, action *Action, output io.Writer) int

// Serve answers requests until Bazel closes its end.
func Serve(ctx context.Context, from io.Reader, to io.Writer, handle Handler) error {
	w := &worker{to: to, handle: handle, running: map[int32]context.CancelFunc{}}
	reader := bufio.NewReader(from)
	for {
		request := &workerpb.WorkRequest{}
		err := protodelim.UnmarshalOptions{MaxSize: 1 << 30}.UnmarshalFrom(reader, request)
		if err != nil {
			w.actions.Wait()
			if errors.Is(err, io.EOF) {
				return w.writeErr
			}
			return fmt.Errorf("reading a work request: %w", err)
		}
		w.dispatch(ctx, request)
	}
}

type worker struct {
	handle  Handler
	actions sync.WaitGroup

	mu       sync.Mutex
	to       io.Writer
	writeErr error
	running  map[int32]context.CancelFunc
}

func (w *worker) dispatch(ctx context.Context, request *workerpb.WorkRequest) {
	id := request.GetRequestId()
	if id == 0 && !request.GetCancel() {
		w.actions.Wait() // without multiplexing, answers go in the order of the requests
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if request.GetCancel() {
		// The action's own response is the answer, and it may have gone already.
		if cancel := w.running[id]; cancel != nil {
			cancel()
		}
		return
	}
	ctx, cancel := context.WithCancel(ctx)
	w.running[id] = cancel
	w.actions.Go(func() {
		defer cancel()
		w.respond(w.run(ctx, request))
	})
}

func (w *worker) run(ctx context.Context, request *workerpb.WorkRequest) *workerpb.WorkResponse {
	action := &Action{Arguments: request.GetArguments(), Dir: request.GetSandboxDir(), inputs: map[string]bool{}}
	for _, input := range request.GetInputs() {
		action.inputs[filepath.Clean(input.GetPath())] = true
	}
	response := &workerpb.WorkResponse{RequestId: request.GetRequestId()}
	var output strings.Builder
	err := func() (err error) {
		defer parallel.Recover(&err)
		response.ExitCode = int32(w.handle(ctx, action, &output))
		return nil
	}()
	switch {
	case ctx.Err() != nil:
		return &workerpb.WorkResponse{RequestId: request.GetRequestId(), WasCancelled: true}
	case err != nil:
		response.ExitCode = 3
		output.WriteString(err.Error())
	}
	response.Output = strings.ToValidUTF8(output.String(), "\uFFFD")
	return response
}

func (w *worker) respond(response *workerpb.WorkResponse) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.running, response.GetRequestId())
	if _, err := protodelim.MarshalTo(w.to, response); err != nil {
		w.writeErr = fmt.Errorf("writing a work response: %w", err)
	}
}
