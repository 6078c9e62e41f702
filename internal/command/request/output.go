package request

import (
	"io"
	"path/filepath"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/sys/outfile"
)

// A Destination is where a result's outputs go.
type Destination struct {
	// Path is a file for a single output, a folder for outputs that have names, or "-" for standard output.
	Path string
	// OnlyIfChanged leaves alone a file that has the content already.
	OnlyIfChanged bool
}

// Write puts the outputs there.
func (d Destination) Write(e *env.Env, outputs []client.Output) error {
	if len(outputs) == 0 {
		outputs = []client.Output{{}} // a build that names a file expects one
	}
	if d.Path == "-" {
		if len(outputs) > 1 {
			return exit.Usagef("there are %d outputs: name a folder for them with -o", len(outputs))
		}
		_, err := outputs[0].WriteTo(e.Stdout)
		return err
	}
	var files []outfile.File
	for _, output := range outputs {
		file := outfile.File{Path: d.Path, Content: measuredOutput{output}, OnlyIfChanged: d.OnlyIfChanged}
		if output.Name != "" {
			file.Path = filepath.Join(d.Path, output.Name)
			file.MakeFolder = true
		}
		files = append(files, file)
	}
	return e.Files.Write(files...)
}

// A measuredOutput tells its length, so that package outfile can see that it is quick to write.
type measuredOutput struct{ client.Output }

func (o measuredOutput) Len() int {
	n, _ := o.WriteTo(io.Discard) // it copies nothing, and never fails
	return int(n)
}
