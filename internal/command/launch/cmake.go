package launch

import (
	"crypto/sha256"
	_ "embed"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/sys/home"
	"github.com/frontd/frontd/internal/sys/outfile"
	"github.com/frontd/frontd/internal/sys/place"
)

//go:embed frontd.cmake
var cmakeTemplate string

// printCMakeFile writes the file for CMAKE_PROJECT_INCLUDE, and prints its path.
func printCMakeFile(e *env.Env) error {
	if _, err := e.Programs(); err != nil { // the file is for this machine's programs, and this executable
		return err
	}
	h, err := home.For("", e.Executable)
	if err != nil {
		return err
	}
	executable, err := filepath.Abs(e.Executable)
	if err != nil {
		return err
	}
	quote := strings.NewReplacer(`\`, `\\`, `"`, `\"`, `$`, `\$`)
	text := strings.Replace(cmakeTemplate, "@EXECUTABLE@", quote.Replace(executable), 1)

	// CMake will run the file, so it goes where no other user can replace it. Its name keeps each frontd's apart.
	dir := filepath.Join(h.Dir, "cmake")
	if place.MakePrivate(dir) != nil {
		dir = filepath.Join(place.SharedTmp(), "cmake")
		if err := place.MakePrivate(dir); err != nil {
			return err
		}
	}
	digest := sha256.Sum256([]byte(text))
	path := fmt.Sprintf("%s/frontd-%x.cmake", dir, digest[:8])
	if err := e.Files.Write(outfile.File{Path: path, Content: outfile.Pieces{[]byte(text)}, OnlyIfChanged: true}); err != nil {
		return err
	}
	_, err = fmt.Fprintln(e.Stdout, path)
	return err
}
