package yosys

import (
	"bytes"
	"fmt"
	"io"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A log is what a run says besides its outputs. It goes to the terminal unless -q is given, and to the files of -l.
type log struct {
	env   *env.Env
	quiet int
	files []string
	text  bytes.Buffer
	// warned has the warnings of earlier requests, which later ones on the same design repeat.
	warned map[string]bool
}

func newLog(e *env.Env, c *commandLine) *log {
	return &log{env: e, quiet: c.quiet, files: c.logFiles, warned: map[string]bool{}}
}

func (l *log) printf(format string, args ...any) {
	var to io.Writer = &l.text
	if l.quiet == 0 {
		to = io.MultiWriter(to, l.env.Stdout)
	}
	fmt.Fprintf(to, format, args...)
}

// diagnostics logs those of a request that are new, and returns the ones that are to be shown.
func (l *log) diagnostics(all []*frontdv1.Diagnostic) []*frontdv1.Diagnostic {
	var fresh, shown []*frontdv1.Diagnostic
	for _, d := range all {
		isError := d.GetSeverity() == frontdv1.Severity_SEVERITY_ERROR
		if isError || !l.warned[d.GetMessage()] {
			fresh = append(fresh, d)
			if isError || l.quiet < 2 {
				shown = append(shown, d)
			}
		}
	}
	for _, d := range fresh {
		l.warned[d.GetMessage()] = true
	}
	report.To(&l.text).Diagnostics(fresh)
	return shown
}

// save writes the log's files, with the error that ended the run.
func (l *log) save(runErr error) error {
	exit.Report(&l.text, runErr)
	var files []outfile.File
	for _, path := range l.files {
		files = append(files, outfile.File{Path: path, Content: outfile.Pieces{l.text.Bytes()}})
	}
	if len(files) == 0 {
		return nil
	}
	return l.env.Files.Write(files...)
}
