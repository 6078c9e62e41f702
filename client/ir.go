package client

// The daemon knows neither the client's paths nor its programs. This file supplies the two that the IR's objects need.

import (
	"path/filepath"
	"runtime"
	"unicode/utf8"

	"google.golang.org/protobuf/proto"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// withSourceDir returns a request's backend options. If it asks for debugging information, they say which folder the input is in.
func withSourceDir(request *Request) proto.Message {
	options, _ := request.Options.(*frontdv1.IrOptions)
	given, isIR := request.BackendOptions.(*frontdv1.IrBackendOptions)
	if !options.GetDebugInfo() || request.BackendOptions != nil && !isIR || given.GetSourceDir() != "" || len(request.Inputs) == 0 {
		return request.BackendOptions
	}
	filled := &frontdv1.IrBackendOptions{}
	proto.Merge(filled, given)
	if dir := filepath.Dir(request.Inputs[0]); utf8.ValidString(dir) {
		filled.SourceDir = dir
	}
	return filled
}

// assemblerFor returns the usual name of the GNU assembler for a request's target, and the flags that it needs.
func assemblerFor(request *Request) (name string, flags []string) {
	options, _ := request.Options.(*frontdv1.IrOptions)
	forAArch64 := options.GetTarget() == "aarch64-linux"
	onAArch64 := runtime.GOOS == "linux" && runtime.GOARCH == "arm64"
	switch {
	case forAArch64 && onAArch64:
		return "as", nil
	case forAArch64:
		return "aarch64-linux-gnu-as", nil
	case onAArch64:
		return "x86_64-linux-gnu-as", []string{"--64"}
	default:
		return "as", []string{"--64"}
	}
}
