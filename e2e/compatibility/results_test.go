package compatibility

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protopath"
	"google.golang.org/protobuf/reflect/protorange"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/testing/protocmp"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/dynamicpb"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// typedResults has requests on the files in testdata, and the type of each one's result.
var typedResults = map[string]proto.Message{
	"parse top.td":  &frontdv1.TableGenSyntax{},
	"expand top.td": &frontdv1.TableGenRecords{},
	"query top.td --class Register --fields *": &frontdv1.TableGenReport{},
	"query top.td --record R0":                 &frontdv1.TableGenReport{},
	"query top.td --refs R0":                   &frontdv1.TableGenReport{},
	"query top.td --why R0.Size":               &frontdv1.TableGenReport{},
	"query top.td --graph classes":             &frontdv1.TableGenReport{},

	"parse counter.il":  &frontdv1.RtlilDesign{},
	"expand counter.il": &frontdv1.RtlilDesign{},
	"query counter.il --hierarchy --stats --ports --signal count": &frontdv1.RtlilReport{},

	"parse sum.bbae":      &frontdv1.IrModule{},
	"expand sum.bbae -O0": &frontdv1.IrModule{}, // what the optimiser makes of it may improve
	"query sum.bbae --symbols --signatures --call-graph --calls": &frontdv1.IrReport{},

	"parse sums.g":  &frontdv1.AntlrFile{},
	"expand sums.g": &frontdv1.AntlrExpansion{},
	"query sums.g --first --follow --vocabulary --conflicts": &frontdv1.AntlrReport{},
	"query sums.g --parse sums.txt --rule sum":               &frontdv1.AntlrReport{},
}

// TestBinaryResults decodes with today's types what a user may have kept from the release.
func TestBinaryResults(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		released := release.frontd(t)
		current := today.frontd(t)
		for request, resultType := range typedResults {
			t.Run(request, func(t *testing.T) {
				in := func(f frontd, format string) []byte {
					return []byte(f.output(t, strings.Fields(request+" --format "+format)...))
				}
				kept := resultType.ProtoReflect().New().Interface()
				must(t, proto.Unmarshal(in(released, "binpb"), kept))
				if proto.Size(kept) == 0 {
					t.Fatal("the result is empty")
				}
				wantNoUnknownFields(t, kept)

				// The text has names where the bytes have numbers, so the two agree only if each number has kept its name.
				named := resultType.ProtoReflect().New().Interface()
				must(t, prototext.Unmarshal(in(released, "textproto"), named))
				if diff := cmp.Diff(named, kept, protocmp.Transform()); diff != "" {
					t.Errorf("the release's bytes have another meaning (-its text +its bytes):\n%s", diff)
				}

				fresh := resultType.ProtoReflect().New().Interface()
				must(t, proto.Unmarshal(withoutNewFields(t, release, fresh, in(current, "binpb")), fresh))
				if diff := cmp.Diff(kept, fresh, protocmp.Transform()); diff != "" {
					t.Errorf("(-release +today):\n%s", diff)
				}
			})
		}
	})
}

func wantNoUnknownFields(t *testing.T, message proto.Message) {
	t.Helper()
	must(t, protorange.Range(message.ProtoReflect(), func(values protopath.Values) error {
		if values.Index(-1).Step.Kind() == protopath.UnknownAccessStep {
			t.Errorf("today's types do not know a field: %s", values.Path)
		}
		return nil
	}))
}

// withoutNewFields takes out of an encoded result what the release's schema lacks, since a result may gain fields.
func withoutNewFields(t *testing.T, release *version, resultType proto.Message, encoded []byte) []byte {
	t.Helper()
	schema, err := os.ReadFile(filepath.Join(release.root(t), ".ci/api.binpb"))
	must(t, err)
	var set descriptorpb.FileDescriptorSet
	must(t, proto.Unmarshal(schema, &set))
	files, err := protodesc.NewFiles(&set)
	must(t, err)
	descriptor, err := files.FindDescriptorByName(proto.MessageName(resultType))
	must(t, err)

	known := dynamicpb.NewMessage(descriptor.(protoreflect.MessageDescriptor))
	must(t, proto.UnmarshalOptions{DiscardUnknown: true}.Unmarshal(encoded, known))
	trimmed, err := proto.Marshal(known)
	must(t, err)
	return trimmed
}
