package reference

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Debian's ANTLR 2.7.7, and the variable that names a folder of folders with more grammars.
const (
	AntlrJar      = "/usr/share/java/antlr.jar"
	AntlrExamples = "/usr/share/doc/antlr/examples"
	AntlrHeaders  = "/usr/include/antlr"
	AntlrVariable = "FRONTD_ANTLR"
)

// Path skips the test, or fails it when CI=true, unless a Debian package's file is there.
func Path(t testing.TB, path, debianPackage string) string {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		Missing(t, path, debianPackage)
	}
	return path
}

// antlrServer runs antlr.Tool for each line of arguments. The tool keeps nothing between runs but a counter for its labels.
const antlrServer = `
import java.io.*;

public class Server {
	public static void main(String[] args) throws IOException {
		System.setProperty("ANTLR_DO_NOT_EXIT", "true");
		System.setErr(System.out);
		BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
		for (String line; (line = in.readLine()) != null;) {
			boolean ok = false;
			try {
				antlr.Tool tool = new antlr.Tool();
				tool.doEverything(line.split("\t"));
				ok = !tool.hasError();
			} catch (RuntimeException | StackOverflowError e) {
				System.out.println(e);
			}
			System.out.println("\n\0" + ok);
		}
	}
}`

// An Antlr is antlr.Tool in a JVM that serves many runs.
type Antlr struct {
	in  io.Writer
	out *bufio.Reader
}

// StartAntlr starts a JVM that lasts as long as the test. Its working folder is empty.
func StartAntlr(t testing.TB) *Antlr {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "Server.java"), []byte(antlrServer), 0o666); err != nil {
		t.Fatal(err)
	}
	java := Tool(t, "java", "default-jdk-headless")
	jar := Path(t, AntlrJar, "libantlr-java")
	cmd := exec.Command(java, "-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dfile.encoding=ISO-8859-1", "-cp", jar, "Server.java")
	cmd.Dir = dir
	cmd.Stderr = os.Stderr
	in, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		// The JVM has nothing to save, and both errors would only say that it has ended.
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	return &Antlr{in: in, out: bufio.NewReader(out)}
}

// Run returns what the tool prints, and whether it has succeeded.
func (a *Antlr) Run(t testing.TB, args ...string) (printed string, ok bool) {
	t.Helper()
	fmt.Fprintln(a.in, strings.Join(args, "\t"))
	var all strings.Builder
	for {
		line, err := a.out.ReadString('\n')
		if err != nil {
			t.Fatalf("antlr.Tool %v: %v\n%s", args, err, &all)
		}
		if line[0] == 0 {
			// The tool does not count an unknown supergrammar as an error, though it then writes nothing.
			return all.String(), line == "\x00true\n" && !strings.Contains(all.String(), "error: grammar ")
		}
		all.WriteString(line)
	}
}
