package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/frontd/frontd/internal/command/worker/workerpb"
)

// A workRequest is an action as Bazel gives it to a worker.
type workRequest struct {
	args   []string
	inputs []string
}

// workerJob is a Bazel worker that reads its requests from a file. They have no IDs, so it answers them one at a time.
func (b *bench) workerJob(name string, requests []workRequest) (job, error) {
	var encoded bytes.Buffer
	for _, r := range requests {
		message := &workerpb.WorkRequest{Arguments: r.args}
		for _, path := range r.inputs {
			message.Inputs = append(message.Inputs, &workerpb.Input{Path: path})
		}
		if _, err := protodelim.MarshalTo(&encoded, message); err != nil {
			return job{}, err
		}
	}
	worker := b.warm("action", "--persistent_worker")
	worker.stdin = b.path(name + ".requests")
	worker.stdout = b.path(name + ".responses")
	verify := func() error { return verifyResponses(worker.stdout, len(requests)) }
	return job{command: worker, verify: verify}, os.WriteFile(worker.stdin, encoded.Bytes(), 0o666)
}

// verifyResponses returns an error unless a file has so many responses, all of success.
func verifyResponses(path string, count int) error {
	encoded, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	reader := bytes.NewReader(encoded)
	for i := range count {
		var response workerpb.WorkResponse
		if err := protodelim.UnmarshalFrom(reader, &response); err != nil {
			return fmt.Errorf("the worker's response %d of %d: %w", i+1, count, err)
		}
		if response.GetExitCode() != 0 {
			return fmt.Errorf("the worker failed request %d: %s", i+1, response.GetOutput())
		}
	}
	if reader.Len() > 0 {
		return errors.New("the worker gave more responses than it had requests")
	}
	return nil
}
