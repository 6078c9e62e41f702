package place_test

import (
	"os"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/sys/place"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestBuildFindsTheLinkersID(t *testing.T) {
	const (
		elfNote = "\x04\x00\x00\x00Go\x00\x00"
		text    = "\xff Go build ID: \""
	)
	id := func(letter string) string {
		hash := strings.Repeat(letter, 20)
		return strings.Join([]string{hash, hash, hash, hash}, "/")
	}
	buildOf := func(content string) string {
		path := t.TempDir() + "/binary"
		must(t, os.WriteFile(path, []byte(content), 0o600))
		build, err := place.Build(path)
		must(t, err)
		return build
	}
	want := buildOf(elfNote + id("a"))
	if len(want) != 16 {
		t.Fatalf("the build is %q", want)
	}
	if other := buildOf(elfNote + id("b")); other == want {
		t.Error("two IDs give one build")
	}
	if got := buildOf(strings.Repeat("\x00", 10<<10) + text + id("a") + "\"\n"); got != want {
		t.Errorf("further on and in the text, the same ID gives %q and not %q", got, want)
	}
	for _, content := range []string{"", id("a"), elfNote + id("a")[:80], elfNote + "redacted" + strings.Repeat("\x00", 100)} {
		if got := buildOf(content); got != "" {
			t.Errorf("%q has the build %q", content, got)
		}
	}
}

// In creates nothing, so these folders need not exist.
func TestTheSocketIsInTheFolderIfItsPathFits(t *testing.T) {
	t.Chdir("/")
	got, err := place.In("frontd-absent/./home", "build")
	if want := (place.Place{Dir: "/frontd-absent/home", Socket: "/frontd-absent/home/run/build.sock"}); got != want || err != nil {
		t.Errorf("got %v, %v", got, err)
	}

	long := "/frontd-absent/" + strings.Repeat("x", place.MaxSocketPath)
	first, err := place.In(long, "first")
	must(t, err)
	second, err := place.In(long, "second")
	must(t, err)
	if first.Dir != long || !strings.HasPrefix(first.Socket, place.SharedTmp()+"/") || len(first.Socket) > place.MaxSocketPath {
		t.Errorf("got %v", first)
	}
	if first.Socket == second.Socket {
		t.Error("two builds share a socket")
	}
}

func TestOnlyAPrivateFolderMayHoldTheSocket(t *testing.T) {
	dir := t.TempDir()
	p := place.Place{Dir: dir, Socket: dir + "/run/build.sock"}
	if p.CheckSocket() == nil {
		t.Error("a folder that is absent passes")
	}
	must(t, place.MakePrivate(dir+"/run"))
	must(t, p.CheckSocket())

	must(t, os.Symlink("run", dir+"/link"))
	if place.MakePrivate(dir+"/link") == nil {
		t.Error("a link passes")
	}
	must(t, os.Chmod(dir+"/run", 0o710))
	if p.CheckSocket() == nil || place.MakePrivate(dir+"/run") == nil {
		t.Error("a folder that the group can enter passes")
	}
}
