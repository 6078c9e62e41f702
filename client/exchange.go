package client

// This file holds the conversation of one request. The client opens it with the inputs' digests. The daemon answers with
// Needs, for includes to look up and for content that it lacks, and the client supplies each. Then come the pieces of
// the result, and an Outcome. The client keeps the pieces until the Outcome has come, so that if the daemon dies on
// the way, the same conversation can be held again with the fallback and nothing is written twice.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/frontd/frontd/internal/attached"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

type (
	conversation = grpc.BidiStreamingClient[frontdv1.Request, frontdv1.Response]
	// A method is one of the service's verbs.
	method func(frontdv1.FrontdServiceClient, context.Context, ...grpc.CallOption) (conversation, error)
)

// An exchange is one request, which may be put to the daemon and then to the fallback.
type exchange struct {
	verb        method
	request     *Request
	opening     *frontdv1.Request // without its inputs
	inputs      []*file
	includes    map[string]lookup
	readInclude reader // readWhole or hashOnly
	scope       *scope // nil if the other side may have any file
	// inlinesInputs is for a daemon in this process. Passing it content costs nothing, and saves hashing that on both sides.
	inlinesInputs bool
}

func newExchange(verb method, request *Request, opening *frontdv1.Request) (x *exchange, err error) {
	opening.Language = request.Language
	opening.Limits = request.Limits
	opening.Explain = request.Explain
	if opening.Options, err = pack(request.Options); err != nil {
		return nil, err
	}
	x = &exchange{verb: verb, request: request, opening: opening, readInclude: readWhole}
	for _, path := range request.Inputs {
		input, err := request.readInput(path)
		if err != nil {
			return nil, err
		}
		x.inputs = append(x.inputs, input)
	}
	return x, nil
}

func pack(m proto.Message) (*anypb.Any, error) {
	if m == nil {
		return nil, nil
	}
	return anypb.New(m)
}

// packWithFiles packs a copy of a message, with the content of the files that it names.
func (r *Request) packWithFiles(m proto.Message) (*anypb.Any, error) {
	m = proto.Clone(m)
	for _, source := range attached.Files(m) {
		if source.Content != nil {
			continue
		}
		f, err := r.readInput(source.GetPath())
		if err != nil {
			return nil, err
		}
		source.Path = f.path
		source.Content = f.content
	}
	return pack(m)
}

// run holds the conversation. Unless build is "", the answer must come from that build.
func (x *exchange) run(ctx context.Context, service frontdv1.FrontdServiceClient, how transfer, build string) (*Result, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := x.verb(service, ctx)
	if err != nil {
		return nil, err
	}
	x.includes = map[string]lookup{}
	next := proto.CloneOf(x.opening)
	next.Build = build
	inputsHow := how
	if x.inlinesInputs {
		inputsHow = inline
	}
	for _, input := range x.inputs {
		next.Inputs = append(next.Inputs, input.source(inputsHow))
	}

	result := &Result{}
	for {
		if next != nil {
			// After io.EOF, Recv has the reason.
			if err := stream.Send(next); err != nil && !errors.Is(err, io.EOF) {
				return nil, err
			}
		}
		response, err := stream.Recv()
		if err != nil {
			return nil, err
		}
		next = nil
		switch kind := response.GetKind().(type) {
		case *frontdv1.Response_Need:
			if next, err = x.supply(ctx, kind.Need, how); err != nil {
				return nil, err
			}
		case *frontdv1.Response_Chunk:
			result.addChunk(kind.Chunk)
		case *frontdv1.Response_Part:
			result.parts = append(result.parts, kind.Part)
		case *frontdv1.Response_Outcome:
			if build != "" && kind.Outcome.GetBuild() != build {
				return nil, fmt.Errorf("the daemon is of build %q, not %s", kind.Outcome.GetBuild(), build)
			}
			return result, x.conclude(result, kind.Outcome)
		}
	}
}

func (r *Result) addChunk(chunk *frontdv1.Chunk) {
	if n := len(r.Outputs); n == 0 || r.Outputs[n-1].Name != chunk.GetOutput() {
		r.Outputs = append(r.Outputs, Output{Name: chunk.GetOutput()})
	}
	last := &r.Outputs[len(r.Outputs)-1]
	last.chunks = append(last.chunks, chunk.GetData())
}

func (x *exchange) conclude(result *Result, outcome *frontdv1.Outcome) error {
	result.OK = outcome.GetOk()
	result.Diagnostics = outcome.GetDiagnostics()
	result.Explanation = outcome.GetExplanation()
	result.needsAssembler = outcome.GetNeedsAssembler()
	for _, output := range result.Outputs {
		if output.Name != "" && !filepath.IsLocal(output.Name) {
			return fmt.Errorf("the output %q would be outside its folder", output.Name)
		}
	}
	if x.scope != nil {
		if err := x.scope.check(result); err != nil {
			return err
		}
	}
	for _, name := range outcome.GetDependencies() {
		found := x.includes[string(name)].file
		if found == nil {
			return fmt.Errorf("the daemon depends on %q, which it was never given", name)
		}
		result.Dependencies = append(result.Dependencies, found.path)
	}
	return nil
}
