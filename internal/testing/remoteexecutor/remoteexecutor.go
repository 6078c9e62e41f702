// Package remoteexecutor runs Bazel's reference server for remote execution and caching, for tests.
//
// Debian ships the server's sources but not its classes, so the first test to need it compiles them against Bazel's jar.
package remoteexecutor

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/frontd/frontd/internal/testing/reference"
)

const (
	bazelJar  = "/usr/share/bazel/A-server.jar"
	mainClass = "com.google.devtools.build.remote.worker.RemoteWorker"
	loopback  = "127.0.0.1"

	// startTimeout is far longer than any machine needs.
	startTimeout = 3 * time.Minute
)

// Start serves on a loopback port until the test ends, and returns HOST:PORT. The server's cache starts empty.
// It skips the test under -short.
func Start(t testing.TB) (address string) {
	t.Helper()
	if testing.Short() {
		t.Skip("Bazel's reference server takes seconds to start")
	}
	java := reference.Tool(t, "java", "default-jdk-headless")
	reference.Path(t, bazelJar, "bazel-bootstrap")
	classes := compiledClasses(t)

	dir := t.TempDir()
	logPath := filepath.Join(dir, "log")
	log, err := os.Create(logPath)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	pidFile := filepath.Join(dir, "pid")
	port := freePort(t)
	cmd := exec.Command(java,
		"-Xmx400m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC",
		"--add-opens=java.base/java.lang=ALL-UNNAMED", "--add-opens=java.base/java.nio=ALL-UNNAMED",
		"-cp", classes+string(filepath.ListSeparator)+bazelJar, mainClass,
		"--listen_port="+port, "--pid_file="+pidFile, "--cas_path="+t.TempDir(), "--work_path="+t.TempDir(), "--jobs=2")
	cmd.Dir = dir
	cmd.Stdout = log
	cmd.Stderr = log
	exited := startUntilCleanup(t, cmd)

	// The server writes its pid file once it listens.
	timeout := time.After(startTimeout)
	for !exists(pidFile) {
		select {
		case <-exited:
			t.Fatalf("Bazel's reference server exited: %v\n%s", cmd.ProcessState, readFile(t, logPath))
		case <-timeout:
			t.Fatalf("Bazel's reference server did not start within %v:\n%s", startTimeout, readFile(t, logPath))
		case <-time.After(20 * time.Millisecond):
		}
	}
	return net.JoinHostPort(loopback, port)
}

// startUntilCleanup starts a command in a process group of its own, and kills the group when the test ends.
// The channel is closed once the command has exited.
func startUntilCleanup(t testing.TB, cmd *exec.Cmd) <-chan struct{} {
	t.Helper()
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	exited := make(chan struct{})
	go func() {
		_ = cmd.Wait() // cmd.ProcessState says how it ended
		close(exited)
	}()
	t.Cleanup(func() {
		select {
		case <-exited:
		default:
			_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // it fails only if the group has just exited
			<-exited
		}
	})
	return exited
}

// freePort returns a loopback port that nothing listens on now.
func freePort(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", net.JoinHostPort(loopback, "0"))
	if err != nil {
		t.Fatal(err)
	}
	if err := listener.Close(); err != nil {
		t.Fatal(err)
	}
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}
