package main

import (
	"fmt"

	"google.golang.org/protobuf/encoding/protowire"
)

// worker is a Bazel worker that answers a file of requests, and fails unless each succeeds in silence. Such an answer is a zero byte.
func (b *bench) worker(requests string) command {
	return b.script(fmt.Sprintf(`%s <%s >%s; test -s %[3]s; test "$(tr -d '\0' <%[3]s | wc -c)" -eq 0`,
		quoted(b.frontd, "action", "--persistent_worker"), quoted(requests), quoted(b.output())))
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
