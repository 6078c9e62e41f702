package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// writeRequests writes a file for worker, and beside it the answers. One that succeeds in silence is an empty message, which is a zero byte.
func writeRequests(path string, requests [][]byte) error {
	return errors.Join(os.WriteFile(path, slices.Concat(requests...), 0o600), os.WriteFile(path+".answers", make([]byte, len(requests)), 0o600))
}

// worker is a Bazel worker that takes a file from writeRequests, and fails unless it gives those answers.
func (b *bench) worker(requests string) command {
	return b.script(fmt.Sprintf("%s <%s | cmp - %s >&2", quoted(b.frontd, "action", "--persistent_worker"), quoted(requests), quoted(requests+".answers")))
}

// workRequest encodes a message of Bazel's worker protocol, with its length before it.
func workRequest(args []string, inputs ...string) (request []byte) {
	field := func(message []byte, number protowire.Number, value []byte) []byte {
		return protowire.AppendBytes(protowire.AppendTag(message, number, protowire.BytesType), value)
	}
	for _, arg := range args {
		request = field(request, 1, []byte(arg))
	}
	for _, input := range inputs {
		request = field(request, 2, field(nil, 1, []byte(input)))
	}
	return protowire.AppendBytes(nil, request)
}
