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
func assemble(ctx context.Context, request *Request, result *Result) (*Result, error) {
	input := request.Inputs[0]
	name, flags := assemblerFor(request)
	assembler, err := exec.LookPath(cmp.Or(os.Getenv("FRONTD_AS"), name))
	if err != nil {
		const advice = "install binutils, set FRONTD_AS, or use --emit asm"
		return nil, fmt.Errorf("%s has assembly text, which needs an assembler: %w; %s", input, err, advice)
	}
	dir, err := os.MkdirTemp("", "frontd-as")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)

	path := filepath.Join(dir, "object.o")
	cmd := exec.CommandContext(ctx, assembler, append(flags, "-o", path)...)
	text := result.Outputs[0].Bytes()
	cmd.Stdin = bytes.NewReader(text)
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	said, err := cmd.CombinedOutput()
	exit, refused := errors.AsType[*exec.ExitError](err)
	if err != nil && (!refused || !exit.Exited()) {
		return nil, fmt.Errorf("running %s: %w", assembler, err)
	}
	result.Diagnostics = append(result.Diagnostics, assemblerDiagnostics(input, text, string(said), refused)...)
	if refused {
		result.OK = false
		result.Outputs = nil
		return result, nil
	}
	object, err := os.ReadFile(path)
	if err != nil {
		// The error is not wrapped, since a PathError would pass for an unreadable input.
		return nil, fmt.Errorf("%s wrote no object: %s", assembler, err.Error())
	}
	result.Outputs[0].chunks = [][]byte{object}
	return result, nil
}

// assemblerDiagnostics puts the assembler's messages at the input's own lines, which the text marks and quotes.
func assemblerDiagnostics(input string, text []byte, said string, refused bool) (diagnostics []*frontdv1.Diagnostic) {
	const maxMessages = 20
	var unplaced []string
	hasError := false
	for message := range strings.Lines(strings.ToValidUTF8(said, "\uFFFD")) {
		// A message with a place is like "<source>:12: Error: no such instruction".
		var line uint32
		var kind string
		if _, err := fmt.Sscanf(message, "<source>:%d: %s", &line, &kind); err != nil {
			if !strings.HasSuffix(message, "Assembler messages:\n") && len(unplaced) < maxMessages {
				unplaced = append(unplaced, strings.TrimSpace(message))
			}
			continue
		}
		if len(diagnostics) == maxMessages {
			break
		}
		_, message, _ = strings.Cut(message, kind)
		d := warningAt(input, text, line, "the assembler says: "+strings.TrimSpace(message))
		if kind != "Warning:" && refused {
			d.Severity = frontdv1.Severity_SEVERITY_ERROR
			hasError = true
		}
		diagnostics = append(diagnostics, d)
	}
	if len(unplaced) > 0 || refused && !hasError {
		diagnostics = append(diagnostics, unplacedDiagnostic(input, unplaced, refused))
	}
	return diagnostics
}

// warningAt takes its excerpt from the comment in which the assembler text quotes that line of the input.
func warningAt(input string, text []byte, line uint32, message string) *frontdv1.Diagnostic {
	_, quoted, _ := bytes.Cut(text, fmt.Appendf(nil, "\n# line %d:", line))
	excerpt, _, _ := bytes.Cut(quoted, []byte("\n"))
	indent := uint32(len(excerpt) - len(bytes.TrimLeft(excerpt, " \t")))
	return &frontdv1.Diagnostic{
		Severity: frontdv1.Severity_SEVERITY_WARNING,
		Path:     input,
		Line:     line,
		Column:   indent + 1,
		Message:  message,
		Excerpt:  excerpt,
		Caret:    indent,
	}
}

// unplacedDiagnostic gathers the assembler's messages that name no line of the input.
func unplacedDiagnostic(input string, messages []string, refused bool) *frontdv1.Diagnostic {
	severity := frontdv1.Severity_SEVERITY_WARNING
	headline := "the assembler warns of the text that --emit asm prints"
	if refused {
		severity = frontdv1.Severity_SEVERITY_ERROR
		headline = "the assembler refuses the text that --emit asm prints"
	}
	lines := append([]string{headline}, messages...)
	return &frontdv1.Diagnostic{Severity: severity, Path: input, Message: strings.Join(lines, "\n")}
}
