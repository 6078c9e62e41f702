package daemon_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/known/anypb"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/frontends/tablegen"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func joined(responses []*frontdv1.Response) (output string, outcome *frontdv1.Outcome) {
	var chunks []string
	for _, response := range responses {
		chunks = append(chunks, string(response.GetChunk().GetData()))
	}
	return strings.Join(chunks, ""), responses[len(responses)-1].GetOutcome()
}

func TestOneCallWithSourcesInline(t *testing.T) {
	s := serve(t)
	request := compileRequest(`include "inc.td"`)
	request.Includes = []*frontdv1.Include{{Name: []byte("inc.td"), Source: inline("somewhere/inc.td", "def a;")}}
	responses, err := s.callOnce(t.Context(), request)
	s.must(err)
	if output, outcome := joined(responses); !outcome.GetOk() || !strings.Contains(output, "def a {") {
		t.Errorf("got %v", responses)
	}
}

func TestDaemonOpensNoPath(t *testing.T) {
	s := serve(t)
	path := s.write(t.TempDir(), "real.td", "def a;") + "/real.td"
	responses, err := s.callOnce(t.Context(), compileRequest(fmt.Sprintf("include %q", path)))
	s.must(err)
	if _, outcome := joined(responses); outcome.GetOk() || !strings.Contains(outcome.String(), "cannot find include file") {
		t.Errorf("got %v", responses)
	}
}

func TestLargeOutputFitsTheDefaultMessageSize(t *testing.T) {
	s := serve(t)
	responses, err := s.callOnce(t.Context(), compileRequest(`def a { list<string> L = !listsplat("`+strings.Repeat("x", 996)+`", 10000); }`))
	s.must(err)
	if output, _ := joined(responses); len(output) < 10_000_000 || !strings.HasSuffix(output, "\"];\n}\n") {
		t.Errorf("got %d bytes", len(output))
	}
}

func TestMalformedRequests(t *testing.T) {
	s := serve(t)
	otherOptions, err := anypb.New(&frontdv1.Limits{})
	s.must(err)
	cases := map[string]func(*frontdv1.Request){
		"no input":                  func(r *frontdv1.Request) { r.Inputs = nil },
		"takes one tablegen file":   func(r *frontdv1.Request) { r.Inputs = append(r.Inputs, r.Inputs[0]) },
		"there is no language":      func(r *frontdv1.Request) { r.Language = "cobol" },
		"does not tell its":         func(r *frontdv1.Request) { r.Inputs[0].Path = "main.txt" },
		"it can emit: records":      func(r *frontdv1.Request) { r.Emit = "obj" },
		"are not those of":          func(r *frontdv1.Request) { r.Options = otherOptions },
		"can be at most":            func(r *frontdv1.Request) { r.Limits = &frontdv1.Limits{Recursion: 1 << 40} },
		"neither a digest nor":      func(r *frontdv1.Request) { r.Inputs[0].Content = nil },
		"does not match its digest": func(r *frontdv1.Request) { r.Inputs[0].Digest = frontdv1.DigestOf([]byte("def b;")) },
	}
	for want, damage := range cases {
		request := compileRequest("def a;")
		damage(request)
		if _, err := s.callOnce(t.Context(), request); status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}

	// The wrong upload above must not have come to stand for the digest.
	request := compileRequest("")
	request.Inputs[0] = &frontdv1.Source{Path: "main.td", Digest: frontdv1.DigestOf([]byte("def b;"))}
	if _, err := s.callOnce(t.Context(), request); status.Code(err) != codes.FailedPrecondition {
		t.Errorf("got %v", err)
	}
}

func TestWarmRequestTakesOneRoundTripAndNoUpload(t *testing.T) {
	s := serve(t)
	files := map[string]string{"main.td": `include "a.td"`, "new.td": `include "a.td" def n;`, "a.td": `include "b.td"`, "b.td": `include "c.td"`, "c.td": "def c;"}
	byDigest := func(name string) *frontdv1.Source {
		return &frontdv1.Source{Path: name, Digest: frontdv1.DigestOf([]byte(files[name]))}
	}
	converse := func(input string) (trips, uploads int) {
		stream, err := s.raw.Compile(t.Context())
		s.must(err)
		for next := (&frontdv1.Request{Inputs: []*frontdv1.Source{byDigest(input)}, Emit: "json"}); ; trips++ {
			s.must(stream.Send(next))
			response, err := stream.Recv()
			s.must(err)
			if response.GetNeed() == nil {
				return trips, uploads
			}
			next = &frontdv1.Request{}
			for _, name := range response.GetNeed().GetIncludes() {
				next.Includes = append(next.Includes, &frontdv1.Include{Name: name, Source: byDigest(string(name))})
			}
			for name, content := range files {
				isThisFile := func(d *frontdv1.Digest) bool { return d.GetHash() == byDigest(name).GetDigest().GetHash() }
				if slices.ContainsFunc(response.GetNeed().GetContents(), isThisFile) {
					next.Uploads = append(next.Uploads, inline(name, content))
					uploads++
				}
			}
		}
	}
	if _, uploads := converse("main.td"); uploads != 4 {
		t.Errorf("cold: %d uploads", uploads)
	}
	if trips, uploads := converse("main.td"); trips != 1 || uploads != 0 {
		t.Errorf("warm: %d round trips and %d uploads", trips, uploads)
	}
	if trips, uploads := converse("new.td"); trips != 2 || uploads != 1 {
		t.Errorf("a new input with known includes: %d round trips and %d uploads", trips, uploads)
	}
	files["b.td"] += " def b;"
	if trips, uploads := converse("main.td"); trips != 2 || uploads != 1 {
		t.Errorf("after an edit: %d round trips and %d uploads", trips, uploads)
	}
	files["main.td"] += " def main;"
	if trips, uploads := converse("main.td"); trips != 1 || uploads != 1 {
		t.Errorf("after an edit of the input: %d round trips and %d uploads", trips, uploads)
	}
}

func TestHealthAndReflection(t *testing.T) {
	s := serve(t)
	const name = "frontd.v1.FrontdService"
	health, err := healthpb.NewHealthClient(s.connection).Check(t.Context(), &healthpb.HealthCheckRequest{Service: name})
	if err != nil || health.GetStatus() != healthpb.HealthCheckResponse_SERVING {
		t.Errorf("health: %v, %v", health, err)
	}
	// Older tools use the second name.
	for _, version := range []string{"v1", "v1alpha"} {
		stream, err := s.connection.NewStream(t.Context(), &reflectionpb.ServerReflection_ServiceDesc.Streams[0], "/grpc.reflection."+version+".ServerReflection/ServerReflectionInfo")
		s.must(err)
		ask := func(text string) *reflectionpb.ServerReflectionResponse {
			request := &reflectionpb.ServerReflectionRequest{}
			response := &reflectionpb.ServerReflectionResponse{}
			s.must(errors.Join(prototext.Unmarshal([]byte(text), request), stream.SendMsg(request), stream.RecvMsg(response)))
			return response
		}
		// Each answer must link by itself, and define the symbol.
		wantSymbol := func(symbol, question string) {
			var set descriptorpb.FileDescriptorSet
			for i, encoded := range ask(question).GetFileDescriptorResponse().GetFileDescriptorProto() {
				set.File = append(set.File, &descriptorpb.FileDescriptorProto{})
				s.must(proto.Unmarshal(encoded, set.File[i]))
			}
			files, err := protodesc.NewFiles(&set)
			s.must(err)
			if _, err := files.FindDescriptorByName(protoreflect.FullName(symbol)); err != nil {
				t.Errorf("%s: %v", question, err)
			}
		}
		services := ask(`list_services: ""`).GetListServicesResponse().GetService()
		if len(services) != 4 || services[1].GetName() != name {
			t.Errorf("got %v", services)
		}
		for _, service := range services {
			wantSymbol(service.GetName(), fmt.Sprintf("file_containing_symbol: %q", service.GetName()))
		}
		protoregistry.GlobalFiles.RangeFilesByPackage("frontd.v1", func(file protoreflect.FileDescriptor) bool {
			wantSymbol(string(file.Messages().Get(0).FullName()), fmt.Sprintf("file_by_filename: %q", file.Path()))
			return true
		})
		wantSymbol("frontd.v1.flag", `file_containing_extension {containing_type: "google.protobuf.FieldOptions" extension_number: 52731}`)
		if got := ask(`all_extension_numbers_of_type: "google.protobuf.FieldOptions"`); !slices.Contains(got.GetAllExtensionNumbersResponse().GetExtensionNumber(), 52731) {
			t.Errorf("got %v", got)
		}
		if got := ask(`file_containing_symbol: "no.Such"`); got.GetErrorResponse().GetErrorCode() != int32(codes.NotFound) {
			t.Errorf("got %v", got)
		}
	}
}

// hooked is TableGen with a call before each expansion.
type hooked struct {
	frontends.Frontend
	before func(context.Context, *frontends.Unit)
}

func (h hooked) Expand(ctx context.Context, unit *frontends.Unit) (frontends.Expansion, []source.Diagnostic) {
	h.before(ctx, unit)
	return h.Frontend.Expand(ctx, unit)
}

func TestExitsWhenIdleButNotWhileBusy(t *testing.T) {
	const timeout = 500 * time.Millisecond
	options := &frontdv1.DaemonOptions{CacheBytes: 1 << 30, IdleTimeout: durationpb.New(timeout)}
	s := serveWith(t, options, hooked{tablegen.New(), func(context.Context, *frontends.Unit) { time.Sleep(2 * timeout) }})
	for range 2 { // the second would be refused had the daemon started to stop during the first
		_, err := s.callOnce(t.Context(), compileRequest("def a;"))
		s.must(err)
	}
	<-s.exited
}
