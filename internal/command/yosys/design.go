package yosys

// Yosys changes a design in memory, one command after another. frontd answers requests, each of which takes
// files through a fixed order of stages and writes one output. So a command that changes the design only notes
// its options, and one that writes makes a request with all that has been noted:
//
//	read_rtlil a.il; proc; flatten; write_json     one request
//
// A command may come too late for its stage, as a second read_rtlil does after proc. Then the design so far
// is written as RTLIL, in memory, and that text is the input from there on.

import (
	"context"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/command/request"
	"github.com/frontd/frontd/internal/command/yosys/script"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

// A stage is a part of a request's work.
type stage int

const (
	reading stage = iota
	linking
	lowering
	flattening
	collecting
	mapping
)

// mayFollow lists, for each stage, those that may have come before it in the script without changing what one request gives.
var mayFollow = [...][]stage{
	reading:    {reading},
	linking:    {reading, lowering},
	lowering:   {reading, linking, lowering, flattening},
	flattening: {reading, linking, lowering},
	collecting: {reading, linking, lowering, flattening, collecting},
	mapping:    {reading, linking, lowering, collecting, mapping}, // flattening adds attributes only as the design is written
}

// A designRequest is the inputs, and all that is to be done to them.
type designRequest struct {
	inputs  []input
	options *pb.RtlilOptions
	edits   *pb.RtlilBackendOptions
}

func requestFor(inputs ...input) designRequest {
	return designRequest{inputs: inputs, options: &pb.RtlilOptions{Passes: &pb.RtlilPasses{}}, edits: &pb.RtlilBackendOptions{}}
}

// A design is what a script has read, and what it has asked to be done so far.
type design struct {
	designRequest
	stages []stage
	// unchecked says that no request has seen the design as it is now.
	unchecked bool

	env   *env.Env
	flags *request.Flags
	log   *log
}

func newDesign(e *env.Env, flags *request.Flags, log *log) *design {
	return &design{designRequest: requestFor(), env: e, flags: flags, log: log}
}

func (d *design) run(ctx context.Context, steps []step) error {
	for i, s := range steps {
		var words []string
		for _, word := range s.Words {
			words = append(words, word.Text)
		}
		d.log.printf("\n%d. %s\n", i+1, report.Printable(strings.Join(words, " ")))
		if err := s.run(ctx, d); err != nil {
			return err
		}
	}
	if !d.unchecked {
		return nil
	}
	_, err := d.compile(ctx, d.newRequest(), "stat") // the shortest output
	return err
}

// advance makes the design ready for a command of a stage.
func (d *design) advance(ctx context.Context, next stage) error {
	isInTheWay := func(earlier stage) bool { return !slices.Contains(mayFollow[next], earlier) }
	if slices.ContainsFunc(d.stages, isInTheWay) {
		if err := d.settle(ctx); err != nil {
			return err
		}
	}
	d.stages = append(d.stages, next)
	d.unchecked = true
	return nil
}

// settle does all that has been noted, and makes the result the only input.
func (d *design) settle(ctx context.Context) error {
	output, err := d.compile(ctx, d.newRequest(), "rtlil")
	if err != nil {
		return err
	}
	d.designRequest = requestFor(input{name: "<design>", content: output.Bytes(), inMemory: true})
	d.stages = nil
	return nil
}

func (d *design) read(ctx context.Context, files []script.Word, redefinition pb.RtlilPasses_Redefinition, asBlackBoxes bool) error {
	// A request has one rule for all its inputs.
	if len(d.inputs) > 0 && redefinition != d.options.GetPasses().GetRedefinition() {
		if err := d.settle(ctx); err != nil {
			return err
		}
	}
	if err := d.advance(ctx, reading); err != nil {
		return err
	}
	d.options.Passes.Redefinition = redefinition
	for _, in := range inputsOf(files) {
		if asBlackBoxes {
			r := requestFor(in)
			r.edits.MakeBlackBoxes = true
			output, err := d.compile(ctx, r, "rtlil")
			if err != nil {
				return err
			}
			in = input{name: in.name + " as black boxes", content: output.Bytes(), inMemory: true}
		}
		d.inputs = appendInput(d.inputs, in)
		d.unchecked = true
	}
	return nil
}

// newRequest returns a copy of what has been noted, which a command may change for its own output.
func (d *design) newRequest() designRequest {
	return designRequest{inputs: d.inputs, options: proto.CloneOf(d.options), edits: proto.CloneOf(d.edits)}
}

// compile makes a request, and reports its diagnostics.
func (d *design) compile(ctx context.Context, r designRequest, backend string) (client.Output, error) {
	if len(r.inputs) == 0 {
		r.inputs = []input{{name: "<design>", inMemory: true}}
	}
	var names []string
	for _, in := range r.inputs {
		names = append(names, in.name)
	}
	result, err := d.flags.Perform(ctx, names, func(ctx context.Context, call *client.Request) (*client.Result, error) {
		call.Options = r.options
		call.BackendOptions = r.edits
		call.Open = opener(r.inputs)
		result, err := d.env.Client.Compile(ctx, call, backend)
		if err == nil {
			result.Diagnostics = d.log.diagnostics(result.Diagnostics)
		}
		return result, err
	})
	if err != nil {
		return client.Output{}, err
	}
	d.unchecked = false
	if len(result.Outputs) == 0 {
		return client.Output{}, nil
	}
	return result.Outputs[0], nil
}
