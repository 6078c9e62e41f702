package client

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// assemble replaces a result's assembler text with the object that the system's assembler makes of it.
func assemble(ctx context.Context, input string, result *Result) (*Result, error) {
	assembler, err := exec.LookPath(cmp.Or(os.Getenv("FRONTD_AS"), "as"))
	if err != nil {
		return nil, fmt.Errorf("%s has assembly text, which needs an assembler: %w; install binutils, set FRONTD_AS, or use --emit asm", input, err)
	}
	dir, err := os.MkdirTemp("", "frontd-as")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)

	path := filepath.Join(dir, "object.o")
	cmd := exec.CommandContext(ctx, assembler, "--64", "-o", path)
	cmd.Stdin = bytes.NewReader(result.Outputs[0].Bytes())
	said, err := cmd.CombinedOutput()
	report := func(severity frontdv1.Severity, what string) {
		message := what + ":\n" + strings.ToValidUTF8(strings.TrimSpace(string(said)), "\uFFFD")
		result.Diagnostics = append(result.Diagnostics, &frontdv1.Diagnostic{Severity: severity, Path: input, Message: message})
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		report(frontdv1.Severity_SEVERITY_ERROR, "the assembler refuses the text that --emit asm prints")
		result.OK, result.Outputs = false, nil
		return result, nil
	} else if err != nil {
		return nil, fmt.Errorf("running %s: %w", assembler, err)
	}
	if len(said) > 0 {
		report(frontdv1.Severity_SEVERITY_WARNING, "the assembler warns of the text that --emit asm prints")
	}
	object, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s wrote no object: %v", assembler, err) //nolint:errorlint // a PathError would pass for an unreadable input
	}
	result.Outputs[0].chunks = [][]byte{object}
	return result, nil
}
