package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/reference"
)

// A cmakeUser has a daemon, and checkouts of one project in testdata/cmake.
type cmakeUser struct {
	*testing.T
	dir, project, generator string
}

// forEachGenerator runs a test under Ninja and under Make.
func forEachGenerator(t *testing.T, project string, test func(*cmakeUser)) {
	if testing.Short() {
		t.Skip("it configures with CMake several times")
	}
	reference.Tool(t, "cmake", "cmake")
	reference.Tool(t, "ninja", "ninja-build")
	reference.Tool(t, "make", "make")
	reference.Tool(t, reference.Tblgen, "llvm-22")
	reference.Tool(t, reference.MLIRTblgen, "mlir-22-tools")
	for _, generator := range []string{"Ninja", "Unix Makefiles"} {
		t.Run(generator, func(t *testing.T) {
			t.Parallel()
			u := &cmakeUser{T: t, dir: shortDir(t), project: project, generator: generator}
			t.Cleanup(func() { must(t, exec.Command("env", "FRONTD_HOME="+u.dir+"/home", "frontd", "stop").Run()) })
			test(u)
		})
	}
}

func (u *cmakeUser) run(script string) string {
	u.Helper()
	return runScript(u.T, u.dir, client.Auto, "export FRONTD_HOME=$PWD/home\n"+script)
}

const withFrontd = "-DCMAKE_PROJECT_INCLUDE=$(frontd launch --cmake) -DFRONTD_EXPLAIN=ON"

// checkOut configures a new copy of the project, to be built in its folder "build".
func (u *cmakeUser) checkOut(dir, options string) {
	u.Helper()
	must(u, os.CopyFS(filepath.Join(u.dir, dir), os.DirFS(filepath.Join(root, "testdata/cmake", u.project))))
	const mlir = "-DMLIR_DIR=/usr/lib/llvm-22/lib/cmake/mlir"
	u.run("cmake -S " + dir + " -B " + dir + "/build -G '" + u.generator + "' " + mlir + " " + options)
}

// build wants so many of the build's TableGen commands to run their tool, and so many not to.
func (u *cmakeUser) build(when, dir string, ran, replayed int) string {
	u.Helper()
	out := u.run("cmake --build " + dir + "/build")
	if strings.Count(out, " ran") != ran || strings.Count(out, " did not run") != replayed {
		u.Errorf("%s, the tool should run %d times and be replayed %d times:\n%s", when, ran, replayed, out)
	}
	return out
}

// generated returns the outputs and the depfiles.
func (u *cmakeUser) generated(dir string) map[string]string {
	files := map[string]string{}
	for _, pattern := range []string{"*.inc*", "*.md*"} {
		for _, path := range frontdtest.Glob(u, filepath.Join(u.dir, dir, "build", pattern)) {
			files[filepath.Base(path)] = frontdtest.ReadFile(u, path)
		}
	}
	return files
}

// wantOnlyTheLauncherAdded compares the rules with those that a checkout gets without frontd.
func (u *cmakeUser) wantOnlyTheLauncherAdded(dir string) {
	u.Helper()
	const rules = "cat build.ninja */CMakeFiles/*.dir/build.make CMakeFiles/*.dir/build.make 2>&1 | grep -v CMakeLists.txt"
	got := u.run("cd " + dir + "/build; " + rules)
	want := u.run("cd " + dir + "; mv build kept; cmake -B build -G '" + u.generator + "' >log; (cd build; " + rules + "); rm -r build; mv kept build")
	got = regexp.MustCompile(`\S+/frontd launch --explain `).ReplaceAllString(got, "")
	toolPath := regexp.MustCompile(`\S*/copy-tblgen `) // Make's is relative only where it is the first word
	if diff := cmp.Diff(toolPath.ReplaceAllString(want, "TOOL "), toolPath.ReplaceAllString(got, "TOOL ")); diff != "" {
		u.Errorf("-without frontd +with it:\n%.3000s", diff)
	}
}

func TestCMakeBuildsADialect(t *testing.T) {
	forEachGenerator(t, "dialect", func(u *cmakeUser) {
		u.checkOut("first", withFrontd)
		u.build("at first", "first", 5, 0)

		const second = "var/second"
		u.checkOut(second, withFrontd)
		u.build("in another checkout", second, 0, 5)

		// Ninja follows the depfiles.
		u.run("sed -i '1i // A comment.' " + second + "/Dialect.td")
		out := u.build("after a comment in an include", second, 0, 5)
		if strings.Contains(out, "Compiling the user") {
			u.Errorf("an output was written although it is the same:\n%s", out)
		}
		u.run("sed -i s/plunge/sink/ " + second + "/Ops.td")
		wantAll(u.T, u.build("after an edit", second, 5, 0), "Compiling the user")
		u.run("cp " + second + "/*.td first")
		u.build("after the same edit in the first checkout", "first", 0, 5)
		if u.generator == "Ninja" { // Make has no restat
			wantAll(u.T, u.build("with nothing to do", "first", 0, 0), "no work to do")
		}

		got := u.generated("first")
		u.run("cd first/build; cmake -UCMAKE_PROJECT_INCLUDE .; rm -f *.inc* *.md*")
		u.build("without frontd", "first", 0, 0)
		if diff := cmp.Diff(u.generated("first"), got); diff != "" {
			u.Errorf("-without frontd +with it:\n%.3000s", diff)
		}
	})
}

func TestCMakeLeavesOtherCommandsAlone(t *testing.T) {
	forEachGenerator(t, "commands", func(u *cmakeUser) {
		u.checkOut("p", withFrontd)
		wantAll(u.T, u.build("at first", "p", 3, 0), "Wrapped")
		for name, want := range map[string]string{
			"shell.txt":             "NAME=value\nfound\n",
			"words.txt":             "<a;b><two words><]==]><${x}><not-a-tblgen>",
			"launched/launcher.txt": "launched\n",
			"launched/launched.inc": "first version\ninclude \"b.td\"\n",
			"generated/built.inc":   "first version\ninclude \"b.td\"\n",
		} {
			if got := frontdtest.ReadFile(u, u.dir+"/p/build/"+name); got != want {
				u.Errorf("%s has %q, want %q", name, got, want)
			}
		}

		u.wantOnlyTheLauncherAdded("p")

		// A target's command runs in every build, and does not see the include.
		u.run("echo 'def c;' >>p/b.td")
		u.build("after an edit that only a depfile shows", "p", 1, 1)
		u.run("sed -i s/first/second/ p/tool/copy.c")
		u.build("after an edit of the tool", "p", 1, 0)
		wantAll(u.T, frontdtest.ReadFile(u, u.dir+"/p/build/launched/launched.inc"), "second version")

		u.run("frontd stop; rm -r home; cmake -DFRONTD_NATIVE_BY=sources p/build")
		wantAll(u.T, u.run("cmake --build p/build"), "no result is remembered for these sources")
		wantAll(u.T, u.run("! cmake -DFRONTD_NATIVE_BY=luck p/build"), "must be reads, records or sources")
	})
}

func TestCMakeGoesOnOnceFrontdIsRemoved(t *testing.T) {
	forEachGenerator(t, "commands", func(u *cmakeUser) {
		u.run(`mkdir 'my $bin'; cp "$(command -v frontd)" 'my $bin'`)
		u.checkOut("p", `-DCMAKE_PROJECT_INCLUDE=$('my $bin'/frontd launch --cmake) -DFRONTD_EXPLAIN=ON`)
		u.build("at first", "p", 3, 0)
		u.run(`rm -r 'my $bin'`)
		wantAll(u.T, u.build("with no frontd", "p", 0, 0), "TableGen runs without frontd")
	})
}
