package yosys

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/command/request"
	"github.com/frontd/frontd/internal/command/yosys/script"
)

// A commandLine is the part of Yosys's that frontd has.
type commandLine struct {
	help, version     bool
	quiet             int
	arguments         []string // of -p
	scriptFile        string
	output            string
	frontend, backend string
	logFiles          []string
	files             []string

	request *request.Flags
	// hasShell says that Yosys would start its shell, since nothing else gives it work.
	hasShell bool
}

func (c *commandLine) addFlags(e *env.Env, flags *pflag.FlagSet) {
	flags.SortFlags = false
	flags.StringArrayVarP(&c.arguments, "commands", "p", nil, "run these `commands`")
	flags.StringVarP(&c.scriptFile, "scriptfile", "s", "", "run the script in this `file`")
	flags.StringVarP(&c.output, "outfile", "o", "", "at the end, write the design to this `file`: .il, .json, .v or .sv")
	flags.StringVarP(&c.frontend, "frontend", "f", "", "read each FILE with this `frontend`, whatever its extension")
	flags.StringVarP(&c.backend, "backend", "b", "", "write with this `backend`, whatever the extension")
	flags.StringArrayVarP(&c.logFiles, "logfile", "l", nil, "write the log to this `file` too")
	flags.CountVarP(&c.quiet, "quiet", "q", "print only warnings and errors; twice, only errors")
	flags.BoolP("no-banner", "Q", false, "accepted, and ignored")
	flags.BoolP("no-footer", "T", false, "accepted, and ignored")
	flags.BoolVarP(&c.version, "version", "V", false, "print the version")
	flags.BoolVarP(&c.help, "help", "h", false, "print this help")

	// Of a request's own flags, the script takes the place of all but these.
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	c.request = request.AddFlagsFor(e, all, "rtlil")
	all.VisitAll(func(f *pflag.Flag) {
		if f.Name == "explain" || strings.HasPrefix(f.Name, "max-") {
			flags.AddFlag(f)
		}
	})
}

func (t *tool) parse(flags *pflag.FlagSet, args []string) error {
	if err := flags.Parse(args); err != nil {
		return unsupported("this command line (%v)", err)
	}
	t.files = flags.Args()
	if t.help && len(t.files) > 0 {
		return unsupported("help on the command %s", t.files[0])
	}
	hasWork := t.help || t.version || len(t.arguments) > 0 || t.output != "" || t.backend != ""
	for _, file := range t.inputFiles() {
		hasWork = hasWork || file.isScript
	}
	t.hasShell = !hasWork
	if stdin, ok := t.env.Stdin.(*os.File); ok && t.hasShell && report.IsTerminal(stdin) {
		return unsupported("Yosys's shell")
	}
	return nil
}

// An inputFile is a script or a design.
type inputFile struct {
	path     string
	isScript bool
}

func (c *commandLine) inputFiles() []inputFile {
	var files []inputFile
	for _, path := range c.files {
		looksLikeScript := path == "-" || filepath.Ext(path) == ".ys"
		files = append(files, inputFile{path: path, isScript: c.frontend == "script" || c.frontend == "" && looksLikeScript})
	}
	if c.scriptFile != "" {
		files = append(files, inputFile{path: c.scriptFile, isScript: true})
	}
	if c.hasShell {
		files = append(files, inputFile{path: "-", isScript: true})
	}
	return files
}

// formats has the frontend or backend for each extension.
var formats = map[string]string{".il": "rtlil", ".json": "json", ".v": "verilog", ".sv": "verilog -sv"}

func formatOf(path string) string { return formats[filepath.Ext(strings.TrimSuffix(path, ".gz"))] }

// readCommand returns the command that a design on the command line stands for.
func (c *commandLine) readCommand(path string) (script.Command, error) {
	frontend := c.frontend
	if frontend == "" {
		frontend = formatOf(path)
	}
	if frontend == "" {
		return script.Command{}, unsupported("a frontend for %s", path)
	}
	return commandOnFile("read_"+frontend, path), nil
}

// writeCommand returns the command that -o and -b stand for, or none.
func (c *commandLine) writeCommand() ([]script.Command, error) {
	backend, path := c.backend, c.output
	switch {
	case backend == "" && path == "":
		return nil, nil
	case backend == "" && path == "-":
		backend = "rtlil"
	case backend == "":
		backend = formatOf(path)
	case path == "":
		path = "-"
	}
	if backend == "" {
		return nil, unsupported("a backend for %s", path)
	}
	return []script.Command{commandOnFile("write_"+backend, path)}, nil
}

func commandOnFile(nameAndOptions, path string) script.Command {
	c := script.Command{Place: "the command line"}
	for text := range strings.FieldsSeq(nameAndOptions) {
		c.Words = append(c.Words, script.Word{Text: text})
	}
	c.Words = append(c.Words, script.Word{Text: `"` + path + `"`})
	return c
}
