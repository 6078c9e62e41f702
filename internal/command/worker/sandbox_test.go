package worker

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/frontd/frontd/internal/command/worker/workerpb"
)

func TestAnActionSeesWhatASandboxWouldShow(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"declared", "hidden", "folder/deep/a", "folder2/a", "bazel-out/cfg/bin/tree/a", "bazel-out/cfg/bin/hidden"} {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	if err := syscall.Mkfifo(dir+"/folder/pipe", 0o600); err != nil {
		t.Fatal(err)
	}
	s := newSandbox(&workerpb.WorkRequest{
		SandboxDir: dir,
		Inputs:     []*workerpb.Input{{Path: "declared"}, {Path: "folder"}, {Path: "bazel-out/k8-opt/bin/tree"}},
	})
	for path, want := range map[string]error{
		"declared":                 nil,
		"./folder/../declared":     nil,
		"folder/deep/a":            nil,
		"bazel-out/cfg/bin/tree/a": nil,
		dir + "/hidden":            nil,
		"hidden":                   fs.ErrNotExist,
		"folder/absent":            fs.ErrNotExist,
		"folder/../hidden":         fs.ErrNotExist,
		"folder2/a":                fs.ErrNotExist,
		"bazel-out/cfg/bin/hidden": fs.ErrNotExist,
		"folder/pipe":              errStream,

		"../" + filepath.Base(dir) + "/hidden": fs.ErrNotExist,
	} {
		f, err := s.Open(path)
		if !errors.Is(err, want) || err != nil && !strings.HasPrefix(err.Error(), "open "+path+":") {
			t.Errorf("%s: got %v, want %v", path, err, want)
		}
		if err == nil {
			f.Close()
		}
	}
}
