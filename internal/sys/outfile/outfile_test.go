package outfile_test

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/sys/outfile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func file(path, content string) outfile.File {
	return outfile.File{Path: path, Content: outfile.Pieces{[]byte(content)}}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s has %q, %v; want %q", path, got, err, want)
	}
}

// failing content breaks off after its first bytes.
type failing struct{}

func (failing) WriteTo(w io.Writer) (int64, error) {
	n, _ := io.WriteString(w, "half")
	return int64(n), errors.New("planted")
}

func TestAllFilesOrNone(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, outfile.Write(file("a", "old")))
	for want, second := range map[string]outfile.File{
		"cannot write b: planted":                          {Path: "b", Content: failing{}},
		"cannot write absent/b: no such file or directory": file("absent/b", "new"),
	} {
		if err := outfile.Write(file("a", "new"), second); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
		wantContent(t, "a", "old")
		if left, _ := os.ReadDir("."); len(left) != 1 {
			t.Errorf("it left %v", left)
		}
	}

	deep := file("made/here/b", "deep")
	deep.MakeFolder = true
	must(t, outfile.Write(file("a", "new"), deep))
	wantContent(t, "a", "new")
	wantContent(t, "made/here/b", "deep")
}

func TestALinkAndAModeAreKept(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("dir", 0o700))
	must(t, os.WriteFile("dir/real", []byte("old"), 0o500))
	must(t, os.Symlink("real", "dir/inner"))
	must(t, os.Symlink("dir/inner", "outer"))
	must(t, outfile.Write(file("outer", "new")))
	wantContent(t, "dir/real", "new")
	if info, err := os.Stat("dir/real"); err != nil || info.Mode() != 0o500 {
		t.Errorf("got %v, %v", info.Mode(), err)
	}
}

func TestADanglingLinkIsWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("dir", 0o700))
	must(t, os.Symlink("real", "dir/inner"))
	must(t, os.Symlink("dir/inner", "outer"))
	must(t, outfile.Write(file("outer", "new")))
	wantContent(t, "dir/real", "new")

	for link, target := range map[string]string{"loop": "loop", "nowhere": "absent/real"} {
		must(t, os.Symlink(target, link))
		if err := outfile.Write(file(link, "new")); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+link+": ") {
			t.Errorf("%s: got %v", link, err)
		}
		if got, err := os.Readlink(link); got != target {
			t.Errorf("%s leads to %q, %v", link, got, err)
		}
	}
}

func TestOnlyIfChanged(t *testing.T) {
	path := t.TempDir() + "/out"
	old := strings.Repeat("x", 100<<10) // more than one buffer of the comparison
	for _, content := range []string{old, old + "x", old[1:], old[1:] + "y", ""} {
		must(t, outfile.Write(file(path, old)))
		before, err := os.Stat(path)
		must(t, err)
		next := file(path, content)
		next.OnlyIfChanged = true
		must(t, outfile.Write(next))
		after, err := os.Stat(path)
		must(t, err)
		if kept := os.SameFile(before, after); kept != (content == old) || after.Size() != int64(len(content)) {
			t.Errorf("%d bytes over %d: kept: %v, size %d", len(content), len(old), kept, after.Size())
		}
	}
}
