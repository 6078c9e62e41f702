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
	text := result.Outputs[0].Bytes()
	cmd.Stdin, cmd.Env = bytes.NewReader(text), append(os.Environ(), "LC_ALL=C")
	said, err := cmd.CombinedOutput()
	exit, refused := errors.AsType[*exec.ExitError](err)
	if err != nil && (!refused || !exit.Exited()) {
		return nil, fmt.Errorf("running %s: %w", assembler, err)
	}
	result.Diagnostics = append(result.Diagnostics, assemblerDiagnostics(input, text, string(said), refused)...)
	if refused {
		result.OK, result.Outputs = false, nil
		return result, nil
	}
	object, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s wrote no object: %v", assembler, err) //nolint:errorlint // a PathError would pass for an unreadable input
	}
	result.Outputs[0].chunks = [][]byte{object}
	return result, nil
}

// assemblerDiagnostics puts the assembler's messages at the input's own lines, which the text marks and quotes.
func assemblerDiagnostics(input string, text []byte, said string, refused bool) (diagnostics []*frontdv1.Diagnostic) {
	const most = 20
	var unplaced []string
	explained := false
	for message := range strings.Lines(strings.ToValidUTF8(said, "\uFFFD")) {
		d := &frontdv1.Diagnostic{Severity: frontdv1.Severity_SEVERITY_WARNING, Path: input}
		var kind string
		if _, err := fmt.Sscanf(message, "<source>:%d: %s", &d.Line, &kind); err != nil {
			if !strings.HasSuffix(message, "Assembler messages:\n") && len(unplaced) < most {
				unplaced = append(unplaced, strings.TrimSpace(message))
			}
			continue
		} else if len(diagnostics) == most {
			break
		}
		if kind != "Warning:" && refused {
			d.Severity, explained = frontdv1.Severity_SEVERITY_ERROR, true
		}
		_, message, _ = strings.Cut(message, kind)
		_, rest, _ := bytes.Cut(text, fmt.Appendf(nil, "\n# line %d:", d.GetLine()))
		d.Message = "the assembler says: " + strings.TrimSpace(message)
		d.Excerpt, _, _ = bytes.Cut(rest, []byte("\n"))
		d.Caret = uint32(len(d.GetExcerpt()) - len(bytes.TrimLeft(d.GetExcerpt(), " \t")))
		d.Column, diagnostics = d.GetCaret()+1, append(diagnostics, d)
	}
	rest := &frontdv1.Diagnostic{Severity: frontdv1.Severity_SEVERITY_WARNING, Path: input, Message: "the assembler warns of the text that --emit asm prints"}
	if refused {
		rest.Severity, rest.Message = frontdv1.Severity_SEVERITY_ERROR, "the assembler refuses the text that --emit asm prints"
	}
	if len(unplaced) > 0 || refused && !explained {
		rest.Message = strings.Join(append([]string{rest.GetMessage()}, unplaced...), "\n")
		diagnostics = append(diagnostics, rest)
	}
	return diagnostics
}
