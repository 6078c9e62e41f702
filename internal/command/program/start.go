package program

// BBAE's own examples have a main that returns a float, which its tool prints, or that takes an i64. The C library
// can call neither. For those, the linker's --wrap=main puts a function in between, which is written here in the IR.

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/exit"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// compileModules returns each module's object, and the signature of main if a module defines it.
func (b *Builder) compileModules(ctx context.Context, modules []string) (objects []*client.Result, entry *frontdv1.IrReport_Signature, err error) {
	var stdin []byte // it is read for two requests
	if slices.Contains(modules, "-") {
		if stdin, err = io.ReadAll(b.env.Stdin); err != nil {
			return nil, nil, err
		}
	}
	var mu sync.Mutex
	objects, err = b.flags.PerformEach(ctx, modules, func(ctx context.Context, r *client.Request) (*client.Result, error) {
		r.Stdin = bytes.NewReader(stdin)
		object, err := b.env.Client.Compile(ctx, r, "obj")
		if err != nil || !object.OK {
			return object, err
		}
		r.Stdin = bytes.NewReader(stdin)
		signature, err := b.mainOf(ctx, r)
		if signature != nil {
			mu.Lock()
			defer mu.Unlock()
			entry = signature // if two modules have one, the linker says so
		}
		return object, err
	})
	return objects, entry, err
}

// mainOf returns the signature of a module's main, or nil if it has none.
func (b *Builder) mainOf(ctx context.Context, r *client.Request) (*frontdv1.IrReport_Signature, error) {
	result, err := b.env.Client.Query(ctx, r, &frontdv1.IrSelectors{Signatures: true, Function: "main"}, frontdv1.Format_FORMAT_UNSPECIFIED)
	if err != nil || !result.OK { // the module has compiled, so only the function can be missing
		return nil, err
	}
	var report frontdv1.IrReport
	if err := result.Decode(&report); err != nil || len(report.GetSignatures()) == 0 {
		return nil, err
	}
	return report.GetSignatures()[0], nil
}

var integerTypes = []string{"i8", "i16", "i32", "i64", "iptr"}

// followsC reports whether the C library can call a main directly.
func followsC(entry *frontdv1.IrReport_Signature) bool {
	arguments := entry.GetArguments()
	return slices.Contains(integerTypes, entry.GetReturns()) && (len(arguments) == 0 || arguments[0] == "i32")
}

const startPrologue = `
static { align.1 i.7 } format = 37 46 49 51 102 10 0 !private # "%.13f\n"
func __wrap_main returns i32
    arg argc i32
    arg argv iptr
    arg envp iptr
    count = sext i64 argc
    main = symbol_lookup_unsized __real_main
`

const printResult = `
    printf = symbol_lookup_unsized printf
    text = symbol_lookup_unsized format
    call i32 printf text result
    return 0i32
`

// startText returns the module that calls a main with this type of result.
func startText(returns string) (string, error) {
	var body string
	switch {
	case returns == "":
		body = "call main count argv envp \n return 0i32"
	case slices.Contains(integerTypes, returns):
		body = "status = call_eval i32 main count argv envp \n return status" // only its low byte counts
	case returns == "f32":
		body = "narrow = call_eval f32 main count argv envp \n result = f32_to_f64 narrow" + printResult
	case returns == "f64":
		body = "result = call_eval f64 main count argv envp" + printResult
	default:
		return "", &exit.Error{Status: exit.Input, Err: fmt.Errorf("'main' must return an integer, a float or nothing, not %s", returns)}
	}
	return startPrologue + body + "\nendfunc\n", nil
}

func (b *Builder) compileStart(ctx context.Context, entry *frontdv1.IrReport_Signature, target string) (client.Output, error) {
	text, err := startText(entry.GetReturns())
	if err != nil {
		return client.Output{}, err
	}
	r := &client.Request{
		Language: Language,
		Inputs:   []string{"-"},
		Stdin:    strings.NewReader(text),
		Options:  &frontdv1.IrOptions{Target: target},
	}
	result, err := b.env.Client.Compile(ctx, r, "obj")
	if err != nil {
		return client.Output{}, err
	}
	if !result.OK {
		return client.Output{}, fmt.Errorf("the code that calls 'main' does not compile: %s", result.Diagnostics[0].GetMessage())
	}
	return result.Outputs[0], nil
}
