package frontdtest

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/frontd/frontd/client"
)

// Decode reads the typed result of a call that must have succeeded.
func Decode(t *testing.T, result *client.Result, err error, into proto.Message) {
	t.Helper()
	if err == nil {
		err = result.Decode(into)
	}
	if err != nil {
		t.Fatal(err, result)
	}
}

// WantMessage compares a message with one in protobuf's text form.
func WantMessage(t *testing.T, got proto.Message, text string, options ...cmp.Option) {
	t.Helper()
	want := got.ProtoReflect().New().Interface()
	if err := prototext.Unmarshal([]byte(text), want); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got, append(options, protocmp.Transform())...); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
