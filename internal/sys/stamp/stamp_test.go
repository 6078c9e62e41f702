package stamp_test

import (
	"errors"
	"os"
	"testing"
	"time"

	"github.com/frontd/frontd/internal/sys/stamp"
)

func TestOf(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(
		os.WriteFile("file", nil, 0o600),
		os.WriteFile("program", nil, 0o700),
		os.Symlink("program", "link"),
		os.Symlink("absent", "dangling"),
	)
	if err != nil {
		t.Fatal(err)
	}
	type kind struct{ exists, dir, regular, program, link bool }
	for path, want := range map[string]kind{
		".":        {exists: true, dir: true},
		"file":     {exists: true, regular: true},
		"program":  {exists: true, regular: true, program: true},
		"link":     {exists: true, regular: true, program: true, link: true},
		"dangling": {link: true},
		"absent":   {},
	} {
		s := stamp.Of(path)
		if got := (kind{s.Exists(), s.IsDir(), s.IsRegular(), s.IsProgram(), s.IsLink}); got != want {
			t.Errorf("%s: got %+v, want %+v", path, got, want)
		}
	}
}

func TestAnOldTimeOfModificationDoesNotSettleAFile(t *testing.T) {
	path := t.TempDir()
	before := time.Now()
	if err := os.Chtimes(path, time.Unix(1, 0), time.Unix(1, 0)); err != nil {
		t.Fatal(err)
	}
	if s := stamp.Of(path); s.IsSettled(before) || !s.IsSettled(time.Now().Add(time.Minute)) {
		t.Errorf("got %+v", s)
	}
}
