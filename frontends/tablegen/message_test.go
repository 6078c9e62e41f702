package tablegen_test

import (
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func TestTypedRecords(t *testing.T) {
	unit := files{
		"main.td": "include \"c.td\"\nmulticlass M { def x : C<1> { string S = \"\xe9\"; dag D = (op:$o -1, $b); } }\ndefm a : M;",
		"c.td":    "def op;\nclass C<bit b> { field bits<2> B = { b, ? }; list<int> L = [!not(b)]; }",
	}
	got := &pb.TableGenRecords{}
	result, err := inProcess().Expand(t.Context(), unit.request(), pb.Format_FORMAT_UNSPECIFIED)
	frontdtest.Decode(t, result, err, got)
	frontdtest.WantMessage(t, got, `
		files: ["main.td", "c.td"]
		classes {
		  name: "C"
		  template_arguments { name: "b" type { kind: KIND_BIT } value { unset {} } }
		  fields { name: "B" field_keyword: true type { kind: KIND_BITS width: 2 } value { bits { values: [{ unset {} }, { variable: "C:b" }] } } }
		  fields {
		    name: "L" type { kind: KIND_LIST element { kind: KIND_INT } }
		    value { list { values { operation { operator: "not" type { kind: KIND_INT } operands { variable: "C:b" } } } } }
		  }
		  spans { file: 1 line: 2 column: 7 end_line: 2 end_column: 8 }
		}
		defs {
		  name: "ax" superclasses: "C"
		  fields { name: "B" field_keyword: true type { kind: KIND_BITS width: 2 } value { bits { values: [{ unset {} }, { bit: true }] } } }
		  fields { name: "L" type { kind: KIND_LIST element { kind: KIND_INT } } value { list { values { int: 0 } } } }
		  fields { name: "S" type { kind: KIND_STRING } value { string: "\uFFFD" raw: "\xe9" } }
		  fields {
		    name: "D" type { kind: KIND_DAG }
		    value { dag { operator { value { def: "op" } name: "o" } arguments: [{ value { int: -1 } }, { value { unset {} } name: "b" }] } }
		  }
		  spans: [{ line: 2 column: 20 end_line: 2 end_column: 21 }, { line: 3 column: 10 end_line: 3 end_column: 11 }]
		}
		defs { name: "op" spans { file: 1 line: 1 column: 5 end_line: 1 end_column: 7 } }`)
}

func TestTypedSyntax(t *testing.T) {
	// Parsing needs neither the include nor the classes.
	text := "include \"absent.td\"\n#ifndef A\nlet X<1...0> = l[0,].f in def a # i : C<n = !cast<T>(\"s\")>;\n#endif"
	got := &pb.TableGenSyntax{}
	result, err := inProcess().Parse(t.Context(), files{"main.td": text}.request(), pb.Format_FORMAT_UNSPECIFIED)
	frontdtest.Decode(t, result, err, got)
	frontdtest.WantMessage(t, got, `
		files: "main.td"
		statements { include { string: "absent.td" } }
		statements { conditional { macro: "A" negated: true then { let {
		  bindings {
		    name: "X" bits { first { int: 1 } last { int: 0 } }
		    value { field_access { field: "f" record { slice { value { identifier: "l" } ranges { first { int: 0 } } trailing_comma: true } } } }
		  }
		  body { def {
		    name { paste { elements: [{ identifier: "a" }, { identifier: "i" }] } }
		    parents { name: "C" arguments {
		      name { identifier: "n" }
		      value { operation { operator: "cast" type { name: "T" } operands { string: "s" } } }
		    } }
		  } }
		} } } }`, protocmp.IgnoreMessages(&pb.Span{}))
	frontdtest.WantMessage(t, got.GetStatements()[1].GetConditional().GetThen()[0].GetSpan(), "line: 3 column: 1 end_line: 3 end_column: 60")
}

func TestEveryFormatHoldsTheSameMessage(t *testing.T) {
	decoders := map[pb.Format]func([]byte, proto.Message) error{
		pb.Format_FORMAT_BINPB: proto.Unmarshal, pb.Format_FORMAT_JSON: protojson.Unmarshal, pb.Format_FORMAT_TEXTPROTO: prototext.Unmarshal,
	}
	for _, path := range frontdtest.Glob(t, testdata+"/language/*.td") {
		text := frontdtest.ReadFile(t, path) + "\nforeach i = 0...600 in def many # i { string S = \"{ \\\" } \xe9: \"; }"
		request := files{"main.td": text, "elements.inc": "4, 5"}.request()
		for want, verb := range map[proto.Message]func(*client.Client, pb.Format) (*client.Result, error){
			&pb.TableGenSyntax{}:  func(c *client.Client, f pb.Format) (*client.Result, error) { return c.Parse(t.Context(), request, f) },
			&pb.TableGenRecords{}: func(c *client.Client, f pb.Format) (*client.Result, error) { return c.Expand(t.Context(), request, f) },
		} {
			result, err := verb(inProcess(), pb.Format_FORMAT_UNSPECIFIED)
			frontdtest.Decode(t, result, err, want)
			for format, unmarshal := range decoders {
				got := want.ProtoReflect().New().Interface()
				if result, err = verb(inProcess(), format); err == nil {
					err = unmarshal(result.Outputs[0].Bytes(), got)
				}
				if err != nil || !proto.Equal(want, got) {
					t.Errorf("%s as %v %v does not hold the typed result: %v", path, proto.MessageName(want), format, err)
				}
			}
		}
	}
}
