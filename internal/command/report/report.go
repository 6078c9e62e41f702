// Package report prints diagnostics and progress for people.
package report

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A Reporter writes to standard error or its stand-in. Colour and progress are for a terminal only.
type Reporter struct {
	w                io.Writer
	terminal, colour bool
}

// A Device is what a stream leads to.
type Device struct {
	IsTerminal    bool
	Term, NoColor string // the variables TERM and NO_COLOR of the process that has the stream
}

// A Stream is a writer that knows its device, although it is not one of this process's files.
type Stream interface {
	io.Writer
	Device() Device
}

// To returns a reporter that writes to w.
func To(w io.Writer) Reporter {
	device := deviceOf(w)
	terminal := device.IsTerminal && device.Term != "dumb"
	return Reporter{w: w, terminal: terminal, colour: terminal && device.NoColor == ""}
}

// IsTerminal reports whether a person is reading w.
func IsTerminal(w io.Writer) bool { return deviceOf(w).IsTerminal }

func deviceOf(w io.Writer) Device {
	switch w := w.(type) {
	case Stream:
		return w.Device()
	case *os.File:
		return Device{
			IsTerminal: term.IsTerminal(int(w.Fd())),
			Term:       os.Getenv("TERM"),
			NoColor:    os.Getenv("NO_COLOR"),
		}
	}
	return Device{}
}

// A style is the parameter of a terminal's escape sequence for it.
type style string

const (
	bold    style = "1"
	red     style = "1;31"
	green   style = "1;32"
	magenta style = "1;35"
	cyan    style = "1;36"
)

func (r Reporter) paint(s style, text string) string {
	if !r.colour {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

func (r Reporter) label(severity frontdv1.Severity) string {
	switch severity {
	case frontdv1.Severity_SEVERITY_WARNING:
		return r.paint(magenta, "warning:")
	case frontdv1.Severity_SEVERITY_NOTE:
		return r.paint(cyan, "note:")
	default:
		return r.paint(red, "error:")
	}
}

// Diagnostics prints each with its source line, a caret and its notes.
func (r Reporter) Diagnostics(diagnostics []*frontdv1.Diagnostic) {
	var out strings.Builder
	for _, d := range diagnostics {
		r.headline(&out, d)
		r.excerpt(&out, d)
		for _, note := range d.GetNotes() {
			r.headline(&out, note)
			if place(note) != place(d) {
				r.excerpt(&out, note)
			}
		}
	}
	fmt.Fprint(r.w, out.String())
}

// Warn prints a warning that is about no file.
func (r Reporter) Warn(message string) {
	r.Diagnostics([]*frontdv1.Diagnostic{{Severity: frontdv1.Severity_SEVERITY_WARNING, Path: "frontd", Message: message}})
}

func place(d *frontdv1.Diagnostic) string {
	if d.GetLine() == 0 {
		return d.GetPath()
	}
	return fmt.Sprintf("%s:%d:%d", d.GetPath(), d.GetLine(), d.GetColumn())
}

func (r Reporter) headline(out *strings.Builder, d *frontdv1.Diagnostic) {
	fmt.Fprintf(out, "%s %s %s\n", r.paint(bold, place(d)+":"), r.label(d.GetSeverity()), Printable(d.GetMessage()))
}

func (r Reporter) excerpt(out *strings.Builder, d *frontdv1.Diagnostic) {
	if d.GetLine() == 0 {
		return
	}
	line := string(d.GetExcerpt())
	// Tabs stay tabs, so that the caret lines up at any tab width.
	indent := strings.Map(func(c rune) rune {
		if c == '\t' {
			return c
		}
		return ' '
	}, line[:min(int(d.GetCaret()), len(line))])
	fmt.Fprintf(out, "%s\n%s%s\n", Printable(line), indent, r.paint(green, "^"))
}

// Printable keeps the control characters of a source file from reaching a terminal.
func Printable(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) && c != '\t' && c != '\n' {
			return utf8.RuneError
		}
		return c
	}, text)
}

// Progress shows, from the first second on, that work on a file is under way. Calling done clears it.
func (r Reporter) Progress(path string) (done func()) {
	if !r.terminal {
		return func() {}
	}
	stop := make(chan struct{})
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		const clearLine = "\r\x1b[K"
		tick := time.Tick(time.Second)
		for seconds := 0; ; seconds++ {
			select {
			case <-tick:
				fmt.Fprintf(r.w, "%sfrontd: working on %s (%d s)", clearLine, path, seconds+1)
			case <-stop:
				if seconds > 0 {
					fmt.Fprint(r.w, clearLine)
				}
				return
			}
		}
	}()
	return func() {
		close(stop)
		<-stopped
	}
}
