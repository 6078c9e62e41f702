package native_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/frontd/frontd/internal/sys/stamp"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// isRecalled reports whether a job is done with no look at its tool's bytes, which Replay never takes.
func (p *project) isRecalled(tool string, args ...string) bool {
	var printed strings.Builder
	job := p.job(tool, args...)
	job.Stdout = &printed
	job.Stderr = &printed
	done, err := job.Replay(p.Context(), p.service, job.Host())
	p.must(err)
	return done
}

// compile builds bin/tool, which prints the number that lib/libf.so has, and spare copies of both that differ.
func (p *project) compile(cc string) {
	const script = `mkdir bin lib spare first
		for n in 1 2; do
			echo "int f(void) { return $n; }" | $0 -x c - -shared -fPIC -o spare/lib$n.so
			cp spare/lib1.so lib/libf.so
			echo "int f(void), printf(const char *, ...); int main() { printf(\"$n %d\", f()); }" |
				$0 -x c - -Llib -lf '-Wl,-rpath,$ORIGIN/../first:$ORIGIN/../lib' -o spare/tool$n
		done
		cp spare/tool1 bin/tool`
	cmd := exec.Command("sh", "-ec", script, cc)
	cmd.Dir = p.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		p.Fatal(err, string(out))
	}
}

func TestARememberedDigestIsGivenUp(t *testing.T) {
	cc := reference.Tool(t, "gcc", "gcc")
	built := newProject(t)
	built.compile(cc)
	built.write("main.td", "def a;\n")

	// Each change writes in place, and keeps the size and the time of modification.
	changes := map[string][2]string{
		"the tool":                {"spare/tool2", "bin/tool"},
		"its library":             {"spare/lib2.so", "lib/libf.so"},
		"a library that hides it": {"spare/lib2.so", "first/libf.so"},
	}
	projects := map[string]*project{}
	for name := range changes {
		projects[name] = &project{T: t, dir: t.TempDir(), service: built.service}
		built.must(os.CopyFS(projects[name].dir, os.DirFS(built.dir)))
	}
	built.write("last", "")
	frontdtest.Await(t, "the files to settle", func() bool { return stamp.Of(built.dir + "/last").IsSettled(time.Now()) })

	for name, change := range changes {
		p := projects[name]
		p.check("before "+name, "", "bin/tool", "main.td")
		if !p.isRecalled("bin/tool", "main.td") {
			t.Errorf("before %s, the digest was not remembered", name)
		}
		changed := filepath.Join(p.dir, change[1])
		modified := time.Unix(0, int64(stamp.Of(changed).Modified))
		p.write(change[1], p.read(change[0]))
		p.must(os.Chtimes(changed, modified, modified))
		if p.isRecalled("bin/tool", "main.td") {
			t.Errorf("%s changed, and the digest stood", name)
		}
		p.check("after "+name, "", "bin/tool", "main.td")
	}
}

func TestAToolThatChangedJustNowIsHashedAgain(t *testing.T) {
	p := newProject(t)
	tool := p.script("echo >$out")
	p.check("first", ran, tool, "main.td", "-o", "out/o")
	wasFresh := !stamp.Of(p.dir + "/tool").IsSettled(time.Now())
	if wasFresh && p.isRecalled(tool, "main.td", "-o", "out/o") {
		t.Error("its digest was remembered")
	}
}
