package worker

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/frontd/frontd/internal/command/worker/workerpb"
)

var noLog = log.New(io.Discard, "", 0)

// bazel is the other end of a worker.
type bazel struct {
	*testing.T
	requests  io.Writer
	responses *bufio.Reader
}

func start(t *testing.T, handle handler) bazel {
	workerIn, requests := io.Pipe()
	responses, workerOut := io.Pipe()
	done := make(chan error)
	go func() { done <- serve(context.Background(), workerIn, workerOut, noLog, handle) }()
	t.Cleanup(func() {
		requests.Close()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	return bazel{T: t, requests: requests, responses: bufio.NewReader(responses)}
}

func (b bazel) send(request *workerpb.WorkRequest) {
	b.Helper()
	if _, err := b.requests.Write(encode(b, request)); err != nil {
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

func encode(t testing.TB, requests ...*workerpb.WorkRequest) []byte {
	var stream bytes.Buffer
	for _, request := range requests {
		if _, err := protodelim.MarshalTo(&stream, request); err != nil {
			t.Fatal(err)
		}
	}
	return stream.Bytes()
}

func TestMultiplexingAndCancellation(t *testing.T) {
	b := start(t, func(ctx context.Context, a *action) int {
		switch a.arguments[0] {
		case "wait":
			<-ctx.Done()
		case "panic":
			panic("planted")
		}
		fmt.Fprint(a.output, "caf\xe9")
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

func TestAnIDThatIsUsedAgainAfterACancel(t *testing.T) {
	for _, id := range []int32{0, 7} {
		started := make(chan string)
		finish := make(chan struct{})
		b := start(t, func(ctx context.Context, a *action) int {
			started <- a.arguments[0]
			if a.arguments[0] != "quick" {
				<-ctx.Done()
				<-finish
			}
			return 5
		})
		wantStart := func(want string) {
			t.Helper()
			if got := <-started; got != want {
				t.Fatalf("id %d: %s started in the place of %s", id, got, want)
			}
		}
		wantResponse := func(cancelled bool, status int32) {
			t.Helper()
			if got := b.receive(); got.GetRequestId() != id || got.GetWasCancelled() != cancelled || got.GetExitCode() != status {
				t.Fatalf("id %d: got %v", id, got)
			}
		}
		cancel := &workerpb.WorkRequest{RequestId: id, Cancel: true}

		b.send(&workerpb.WorkRequest{RequestId: id, Arguments: []string{"first"}})
		wantStart("first")
		b.send(cancel)
		b.send(&workerpb.WorkRequest{RequestId: id, Arguments: []string{"second"}})
		b.send(&workerpb.WorkRequest{RequestId: 99, Cancel: true}) // once this is read, so is the second request
		finish <- struct{}{}
		wantResponse(true, 0)

		// The first one's response must not make the worker forget the second.
		wantStart("second")
		b.send(cancel)
		b.send(&workerpb.WorkRequest{RequestId: id, Arguments: []string{"quick"}})
		finish <- struct{}{}
		wantResponse(true, 0)
		wantStart("quick")
		wantResponse(false, 5)
	}
}

// FuzzServe wants one response for each request that can be decoded, and an error if anything is left over.
func FuzzServe(f *testing.F) {
	f.Add(encode(f,
		&workerpb.WorkRequest{RequestId: 1, Arguments: []string{"a/../b"}, Inputs: []*workerpb.Input{{Path: "bazel-out/k8/a"}}, Verbosity: 10},
		&workerpb.WorkRequest{RequestId: 1, Cancel: true},
		&workerpb.WorkRequest{RequestId: 1, Arguments: []string{"../../a", ""}, SandboxDir: "box"},
	))
	f.Add([]byte{0, 0, 5, 1})
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x01})
	f.Fuzz(func(t *testing.T, stream []byte) {
		want := map[int32]int{}
		requests := bytes.NewReader(stream)
		var malformed error
		for malformed == nil {
			request := &workerpb.WorkRequest{}
			malformed = protodelim.UnmarshalFrom(requests, request)
			if malformed == nil && !request.GetCancel() {
				want[request.GetRequestId()]++
			}
		}

		var responses bytes.Buffer
		err := serve(t.Context(), bytes.NewReader(stream), &responses, noLog, func(_ context.Context, a *action) int {
			for _, path := range a.arguments {
				fmt.Fprint(a.output, a.sandbox.shows(path))
			}
			return 0
		})
		if (err == nil) != errors.Is(malformed, io.EOF) {
			t.Errorf("got %v for a stream that ends with %v", err, malformed)
		}
		got := map[int32]int{}
		for responses.Len() > 0 {
			response := &workerpb.WorkResponse{}
			if err := protodelim.UnmarshalFrom(&responses, response); err != nil || response.GetExitCode() != 0 {
				t.Fatal(response, err)
			}
			got[response.GetRequestId()]++
		}
		if !maps.Equal(got, want) {
			t.Errorf("the responses by id are %v, and the requests %v", got, want)
		}
	})
}
