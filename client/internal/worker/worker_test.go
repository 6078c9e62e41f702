package worker

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/frontd/frontd/client/internal/worker/workerpb"
)

// bazel is the other end of a worker.
type bazel struct {
	*testing.T
	requests  io.Writer
	responses *bufio.Reader
}

func start(t *testing.T, handle Handler) bazel {
	workerIn, requests := io.Pipe()
	responses, workerOut := io.Pipe()
	done := make(chan error)
	go func() { done <- Serve(context.Background(), workerIn, workerOut, handle) }()
	t.Cleanup(func() {
		requests.Close()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	return bazel{t, requests, bufio.NewReader(responses)}
}

func (b bazel) send(request *workerpb.WorkRequest) {
	b.Helper()
	if _, err := protodelim.MarshalTo(b.requests, request); err != nil {
		b.Fatal(err)
	}
}

func (b bazel) receive() *workerpb.WorkResponse {
	b.Helper()
	response := &workerpb.WorkResponse{}
	if err := protodelim.UnmarshalFrom(b.responses, response); err != nil {
		b.Fatal(err)
	}
	return response
}

func TestMultiplexingAndCancellation(t *testing.T) {
	b := start(t, func(ctx context.Context, action *Action, output io.Writer) int {
		switch action.Arguments[0] {
		case "wait":
			<-ctx.Done()
		case "panic":
			panic("planted")
		}
		fmt.Fprint(output, "caf\xe9")
		return 1
	})
	b.send(&workerpb.WorkRequest{RequestId: 1, Arguments: []string{"wait"}})
	b.send(&workerpb.WorkRequest{RequestId: 2, Arguments: []string{"fail"}})
	if got := b.receive(); got.GetRequestId() != 2 || got.GetExitCode() != 1 || got.GetOutput() != "caf\uFFFD" {
		t.Errorf("got %v", got)
	}
	b.send(&workerpb.WorkRequest{RequestId: 2, Cancel: true}) // too late, so it has no answer
	b.send(&workerpb.WorkRequest{RequestId: 1, Cancel: true})
	if got := b.receive(); got.GetRequestId() != 1 || !got.GetWasCancelled() {
		t.Errorf("got %v", got)
	}
	b.send(&workerpb.WorkRequest{RequestId: 3, Arguments: []string{"panic"}})
	if got := b.receive(); got.GetRequestId() != 3 || got.GetExitCode() != 3 || !strings.Contains(got.GetOutput(), "planted") {
		t.Errorf("got %v", got)
	}
}

func TestOnlyDeclaredInputsExist(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"declared", "hidden"} {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	b := start(t, func(_ context.Context, action *Action, output io.Writer) int {
		for _, path := range action.Arguments {
			if f, err := action.Open(path); err == nil {
				f.Close()
				fmt.Fprint(output, path, " ")
			}
		}
		return 0
	})
	b.send(&workerpb.WorkRequest{
		Arguments:  []string{"declared", "./declared", "hidden", filepath.Join(dir, "hidden"), "../" + filepath.Base(dir) + "/hidden"},
		Inputs:     []*workerpb.Input{{Path: "declared"}},
		SandboxDir: dir,
	})
	if got := b.receive().GetOutput(); got != "declared ./declared " {
		t.Errorf("it opened %q", got)
	}
}
