package encode

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/frontends/source"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func encoded(t *testing.T, message proto.Message, format frontdv1.Format, maxBytes uint64) ([][]byte, error) {
	t.Helper()
	limits, err := source.NewLimits(&frontdv1.Limits{OutputBytes: maxBytes})
	if err != nil {
		t.Fatal(err)
	}
	return Parts(t.Context(), slices.Values([]proto.Message{message}), format, &limits)
}

func TestTheLayoutIsFixed(t *testing.T) {
	message := &frontdv1.Explanation{
		Verb:    `a: "b" {c}`,
		Inputs:  []string{"x y", `z\`},
		Changes: []*frontdv1.Change{{Kind: frontdv1.Change_KIND_OPTION, Subject: "-D"}},
	}
	for format, want := range map[frontdv1.Format]string{
		frontdv1.Format_FORMAT_JSON: `{"verb":"a: \"b\" {c}",
"inputs":[
"x y",
"z\\"
],
"changes":[
{"kind":"KIND_OPTION","subject":"-D"}
]}
`,
		frontdv1.Format_FORMAT_TEXTPROTO: `verb: "a: \"b\" {c}"
inputs: "x y"
inputs: "z\\"
changes: {
  kind: KIND_OPTION
  subject: "-D"
}
`,
	} {
		chunks, err := encoded(t, message, format, 0)
		if got := string(bytes.Join(chunks, nil)); got != want || err != nil {
			t.Errorf("%v: got %v and:\n%s", format, err, got)
		}
	}
}

// large takes several batches, and several chunks for each.
func large() *frontdv1.Explanation {
	message := &frontdv1.Explanation{Verb: "first", Files: 3}
	for i := range 600 {
		message.Inputs = append(message.Inputs, fmt.Sprint(i, strings.Repeat("x", 5000)))
	}
	return message
}

func TestALargeMessageComesBackFromSmallChunks(t *testing.T) {
	for format, unmarshal := range map[frontdv1.Format]func([]byte, proto.Message) error{
		frontdv1.Format_FORMAT_BINPB:     proto.Unmarshal,
		frontdv1.Format_FORMAT_JSON:      protojson.Unmarshal,
		frontdv1.Format_FORMAT_TEXTPROTO: prototext.Unmarshal,
	} {
		chunks, err := encoded(t, large(), format, 0)
		got := &frontdv1.Explanation{}
		if err := errors.Join(err, unmarshal(bytes.Join(chunks, nil), got)); err != nil || !proto.Equal(got, large()) {
			t.Errorf("%v: got %d inputs and %v", format, len(got.GetInputs()), err)
		}
		for _, chunk := range chunks {
			if len(chunk) > ChunkBytes {
				t.Errorf("%v: a chunk has %d bytes", format, len(chunk))
			}
		}
	}
}

func TestEachBinaryChunkIsAMessage(t *testing.T) {
	chunks, err := encoded(t, large(), frontdv1.Format_FORMAT_UNSPECIFIED, 0)
	merged := &frontdv1.Explanation{}
	for _, chunk := range chunks {
		err = errors.Join(err, proto.UnmarshalOptions{Merge: true}.Unmarshal(chunk, merged))
	}
	if err != nil || !proto.Equal(merged, large()) {
		t.Errorf("got %d inputs and %v", len(merged.GetInputs()), err)
	}
}

func TestTheLimitOnTheOutputIsExact(t *testing.T) {
	size := uint64(proto.Size(large()))
	if _, err := encoded(t, large(), frontdv1.Format_FORMAT_BINPB, size); err != nil {
		t.Errorf("at the limit, got %v", err)
	}
	_, err := encoded(t, large(), frontdv1.Format_FORMAT_BINPB, size-1)
	if _, blamesInput := errors.AsType[*source.Diagnostic](err); !blamesInput {
		t.Errorf("past the limit, got %v", err)
	}
}

func TestPartsGiveTheBytesOfTheWhole(t *testing.T) {
	parts := []proto.Message{
		&frontdv1.Explanation{Verb: "v", Inputs: []string{"a"}},
		&frontdv1.Explanation{},
		&frontdv1.Explanation{Inputs: []string{"b"}, Changes: []*frontdv1.Change{{Subject: "c"}}},
		&frontdv1.Explanation{Changes: []*frontdv1.Change{{Subject: "d"}}},
	}
	whole := &frontdv1.Explanation{}
	for _, part := range parts {
		proto.Merge(whole, part)
	}
	for _, format := range []frontdv1.Format{frontdv1.Format_FORMAT_BINPB, frontdv1.Format_FORMAT_JSON, frontdv1.Format_FORMAT_TEXTPROTO} {
		want, wholeErr := encoded(t, whole, format, 0)
		got, err := Parts(t.Context(), slices.Values(parts), format, &source.Limits{})
		if err := errors.Join(wholeErr, err); err != nil || !bytes.Equal(bytes.Join(got, nil), bytes.Join(want, nil)) {
			t.Errorf("%v: got %v and %q, want %q", format, err, got, want)
		}
	}
}

// The values are shared, at several depths, and have every character of ASCII and some beyond it.
func TestTheWriterAgreesWithTheLibrary(t *testing.T) {
	type value = frontdv1.TableGenRecords_Value
	values := []*value{{Kind: &frontdv1.TableGenRecords_Value_Int{Int: -1 << 63}}, {Kind: &frontdv1.TableGenRecords_Value_Bit{}}, {Raw: []byte{0xff}}}
	for c := range rune(200) {
		values = append(values, &value{Kind: &frontdv1.TableGenRecords_Value_Code{Code: "a" + string(c)}})
	}
	list := &value{Kind: &frontdv1.TableGenRecords_Value_List{List: &frontdv1.TableGenRecords_Values{Values: values}}}
	field := &frontdv1.TableGenRecords_Field{Value: list, Type: &frontdv1.TableGenRecords_Type{Kind: 99, Classes: []string{"a", "é"}}}
	fields := []*frontdv1.TableGenRecords_Field{field, {Value: values[0]}, field}
	message := &frontdv1.TableGenRecords{Defs: []*frontdv1.TableGenRecords_Record{{Fields: fields}}}

	ours := newWriter(&source.Limits{})
	ours.textFields(message.ProtoReflect(), 0)
	library := newWriter(&source.Limits{})
	text, err := prototext.Marshal(message)
	library.layOut(text, 0)
	if err != nil || !bytes.Equal(ours.buf, library.buf) {
		t.Errorf("got %v and:\n%s\nwant:\n%s", err, ours.buf, library.buf)
	}

	ours.reset()
	ours.jsonMessage(message.ProtoReflect())
	text, err = protojson.Marshal(message)
	var want bytes.Buffer
	if err := errors.Join(err, json.Compact(&want, text)); err != nil || !bytes.Equal(ours.buf, want.Bytes()) {
		t.Errorf("got %v and:\n%s\nwant:\n%s", err, ours.buf, &want)
	}
}
