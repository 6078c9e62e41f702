package remoteexecutor

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/reference"
)

const (
	installedSources = "/usr/src/bazel-bootstrap/src/tools/remote/src/main/java"
	mainSource       = "com/google/devtools/build/remote/worker/RemoteWorker.java"
)

// As shipped, the server listens on every interface and runs any command for anyone. The copy that is compiled listens on loopback alone.
const (
	listenEverywhere = "forPort(workerOptions.listenPort)"
	listenOnLoopback = `forAddress(new java.net.InetSocketAddress("` + loopback + `", workerOptions.listenPort))`
)

// compiledClasses returns the folder with the server's classes. They are kept in the user's cache, under the hash of their sources.
func compiledClasses(t testing.TB) string {
	t.Helper()
	sources := t.TempDir()
	installed := reference.Path(t, installedSources, "bazel-bootstrap-source")
	if err := os.CopyFS(sources, os.DirFS(installed)); err != nil {
		t.Fatal(err)
	}
	bindToLoopback(t, filepath.Join(sources, mainSource))
	files := javaFiles(t, sources)

	hash := sha256.New()
	for _, file := range files {
		hash.Write([]byte(readFile(t, file)))
	}
	userCache, err := os.UserCacheDir()
	if err != nil {
		userCache = t.TempDir()
	}
	classes := filepath.Join(userCache, "frontd-tests", fmt.Sprintf("remote-executor-%.8x", hash.Sum(nil)))
	if !exists(classes) {
		compile(t, files, classes)
	}
	return classes
}

func bindToLoopback(t testing.TB, path string) {
	t.Helper()
	text := readFile(t, path)
	if strings.Count(text, listenEverywhere) != 1 {
		t.Fatalf("cannot bind Bazel's reference server to loopback: %s does not have %q exactly once", mainSource, listenEverywhere)
	}
	text = strings.Replace(text, listenEverywhere, listenOnLoopback, 1)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func javaFiles(t testing.TB, root string) (files []string) {
	t.Helper()
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".java" {
			files = append(files, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// compile makes the folder of classes whole or not at all, since the tests of several packages may want it at once.
func compile(t testing.TB, files []string, classes string) {
	t.Helper()
	javac := reference.Tool(t, "javac", "default-jdk-headless")
	if err := os.MkdirAll(filepath.Dir(classes), 0o777); err != nil {
		t.Fatal(err)
	}
	partial, err := os.MkdirTemp(filepath.Dir(classes), "partial-") //nolint:usetesting // a rename cannot cross file systems
	if err != nil {
		t.Fatal(err)
	}
	defer os.RemoveAll(partial) // it is gone already, unless something failed

	args := append([]string{"-nowarn", "-proc:none", "-cp", bazelJar, "-d", partial}, files...)
	if printed, err := exec.Command(javac, args...).CombinedOutput(); err != nil {
		t.Fatalf("compiling Bazel's reference server: %v\n%s", err, printed)
	}
	// The rename fails harmlessly if another test has finished first.
	if err := os.Rename(partial, classes); err != nil && !exists(classes) {
		t.Fatal(err)
	}
}
