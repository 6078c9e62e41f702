package e2e

import (
	"context"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// runScript runs a shell script in a folder, with FRONTD_DAEMON set. It returns both streams, and fails the test if a command does.
func runScript(t *testing.T, dir, daemon, script string) string {
	t.Helper()
	needFrontd(t)
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "FRONTD_DAEMON="+daemon)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%v:\n%s", script, err, out)
	}
	return string(out)
}

// A mockDaemon asks for the names that a test gives it, one Need each, and then sends the test's result.
type mockDaemon struct {
	frontdv1.UnimplementedFrontdServiceServer
	names        []string
	output       string // the name of its output
	citesProblem bool   // it fails the request with the last answer's problem, as a real daemon would

	mu      sync.Mutex
	answers map[string]*frontdv1.Include
}

// listen returns the address, which is a Unix socket's or a port's on loopback.
func (m *mockDaemon) listen(t *testing.T, network string) string {
	address := "127.0.0.1:0"
	scheme := ""
	if network == "unix" {
		address = shortDir(t) + "/mock.sock"
		scheme = "unix:"
	}
	listener, err := net.Listen(network, address)
	must(t, err)
	server := grpc.NewServer()
	frontdv1.RegisterFrontdServiceServer(server, m)
	go server.Serve(listener) //nolint:errcheck // it ends with the test
	t.Cleanup(server.Stop)
	return scheme + listener.Addr().String()
}

func (m *mockDaemon) Compile(stream frontdv1.FrontdService_CompileServer) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.answers = map[string]*frontdv1.Include{}
	if _, err := stream.Recv(); err != nil {
		return err
	}
	outcome := &frontdv1.Outcome{Ok: true}
	for _, name := range m.names {
		need := &frontdv1.Need{Includes: [][]byte{[]byte(name)}}
		if err := stream.Send(&frontdv1.Response{Kind: &frontdv1.Response_Need{Need: need}}); err != nil {
			return err
		}
		reply, err := stream.Recv()
		if err != nil {
			return err
		}
		for _, include := range reply.GetIncludes() {
			m.answers[string(include.GetName())] = include
		}
		if m.citesProblem {
			problem := &frontdv1.Diagnostic{Severity: frontdv1.Severity_SEVERITY_ERROR, Message: m.answers[name].GetProblem()}
			outcome = &frontdv1.Outcome{Diagnostics: []*frontdv1.Diagnostic{problem}}
		}
	}
	chunk := &frontdv1.Chunk{Output: m.output, Data: []byte("from the mock")}
	if err := stream.Send(&frontdv1.Response{Kind: &frontdv1.Response_Chunk{Chunk: chunk}}); err != nil {
		return err
	}
	return stream.Send(&frontdv1.Response{Kind: &frontdv1.Response_Outcome{Outcome: outcome}})
}

func (m *mockDaemon) answer(name string) *frontdv1.Include {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.answers[name]
}

func TestADaemonAtAnAddressGetsOnlyWhatTheRequestCouldInclude(t *testing.T) {
	dir := t.TempDir()
	runScript(t, dir, "off", `
		mkdir work src inc private private/deep work-other
		for f in work/own src/beside inc/found private/secret private/named private/nested private/linked work-other/secret; do
			echo "// $f" >$f
		done
		echo 'include "../private/named" include "sandboxed" include "middle"' >src/main.td
		echo "include \"$PWD/private/nested\"" >inc/middle
		ln -s ../private/linked work/sandboxed
		ln -s ../private/secret work/file-link
		ln -s ../private/deep work/folder-link
		ln -s own work/inner-link`)
	given := []string{
		"own", "inner-link", "found", dir + "/src/beside", "../private/named", "sandboxed",
		dir + "/private/nested", "middle", // the first is asked for before the file that names it
	}
	withheld := []string{
		dir + "/private/secret", "../private/secret", dir + "/work/../private/secret", "../work-other/secret",
		"file-link", "folder-link/../secret", "absent/../../private/secret", "../private/absent", "folder-link/absent",
		"../private/mainTokenTypes.txt",
	}
	m := &mockDaemon{names: slices.Concat(withheld, given, []string{"absent"})}
	for _, network := range []string{"unix", "tcp"} {
		wantAll(t, runScript(t, dir+"/work", m.listen(t, network), "frontd tblgen ../src/main.td -I ../inc"), "from the mock")
		for _, name := range given {
			if m.answer(name).GetSource() == nil {
				t.Errorf("%s was not given: %v", name, m.answer(name))
			}
		}
		for _, name := range withheld {
			if answer := m.answer(name); answer.GetSource() != nil || !strings.Contains(answer.GetProblem(), "withholds") {
				t.Errorf("%s was not withheld: %v", name, answer)
			}
		}
		if answer := m.answer("absent"); answer.GetSource() != nil || answer.GetProblem() != "" {
			t.Errorf("got %v", answer)
		}
	}

	m = &mockDaemon{names: []string{"../private/secret"}, citesProblem: true}
	out := runScript(t, dir+"/work", m.listen(t, "unix"), "frontd tblgen ../src/main.td -I ../inc --explain")
	wantAll(t, out, "-- Defs --", "a file that it may not have")
}

// The daemon's hints ask for a file outside the request's folders: when it is needed, when it is not, and before it is named.
func TestWithholdingChangesNoResult(t *testing.T) {
	dir := shortDir(t)
	p := serve(t, dir)
	runScript(t, dir, "off", `
		mkdir real sandbox
		echo 'def far;' >real/far.td
		printf '\377\376' >real/wide.td
		echo 'include /* why */ "../real/far.td"' | iconv -t UTF-16LE >>real/wide.td
		echo 'class Base extends Parser; options { importVocab = Lex; } r : A;' >real/base.g
		echo 'class Sub extends Base; s : B;' >real/sub.g
		printf 'Base\nA=7\n' >real/BaseTokenTypes.txt
		printf 'Lex\nA=7\n' >real/LexTokenTypes.txt
		ln -s "$PWD"/real/* sandbox`)
	same := func(script string) {
		t.Helper()
		want := runScript(t, dir+"/sandbox", "off", script)
		for range 2 {
			before := p.status().GetLoad().GetFailed()
			if got := runScript(t, dir+"/sandbox", p.address, script); got != want {
				t.Errorf("%s:\ngot %s\nwant %s", script, got, want)
			}
			explained := runScript(t, dir+"/sandbox", p.address, "frontd() { command frontd \"$@\" --explain; }\n"+script)
			if !strings.Contains(explained, "output: from memory") || p.status().GetLoad().GetFailed() != before {
				t.Errorf("%s: the daemon did not answer:\n%s", script, explained)
			}
		}
	}
	same(`echo 'include "wide.td"' >main.td; frontd tblgen main.td`)
	same(`cp wide.td copy.td; echo 'include "copy.td" def edited;' >main.td; frontd tblgen main.td`)
	same(`echo 'def alone;' >main.td; frontd tblgen main.td`)
	same(`echo 'include "../real/absent.td"' >main.td; frontd tblgen main.td || echo failed`)
	same(`frontd antlr -o out base.g; cat out/BaseTokenTypes.txt; rm -r out`)
	same(`frontd antlr -o out -glib 'base.g;../real/base.g' sub.g; cat out/SubTokenTypes.txt; rm -r out`)
}

func TestADaemonsOutputsStayInTheirFolder(t *testing.T) {
	dir := t.TempDir()
	runScript(t, dir, "off", `
		mkdir out private
		echo 'class P extends Parser; r : A;' >g.g
		ln -s ../private out/folder-link
		ln -s ../private/planted out/file-link`)
	for _, name := range []string{"../private/planted", dir + "/private/planted", "folder-link/planted", "file-link"} {
		m := &mockDaemon{output: name}
		const script = `frontd antlr -o out g.g; rm out/P.java; frontd compile -o out g.g; rm out/P.java; ls private`
		if out := runScript(t, dir, m.listen(t, "unix"), script); out != "" {
			t.Fatalf("%s: got %q", name, out)
		}
	}
	m := &mockDaemon{output: "new/inner"}
	wantAll(t, runScript(t, dir, m.listen(t, "unix"), "frontd antlr -o out g.g; cat out/new/inner"), "from the mock")
}

func TestATokenInPlainTextIsWarnedOf(t *testing.T) {
	dir := t.TempDir()
	runScript(t, dir, "off", "echo hunter2 >token; echo 'def a;' >a.td")
	m := &mockDaemon{}
	port := m.listen(t, "tcp")
	for _, c := range []struct {
		daemon, script string
		warnings       int
	}{
		{port, "FRONTD_TOKEN_FILE=token frontd tblgen a.td", 1},
		{"grpc://" + port, "FRONTD_TOKEN_FILE=token FRONTD_ADMIN_TOKEN_FILE=token frontd stop || true", 1},
		{port, "FRONTD_ADMIN_TOKEN_FILE=token frontd stop || true", 1},
		{port, "FRONTD_ADMIN_TOKEN_FILE=token frontd tblgen a.td", 0}, // it is not sent
		{port, "frontd tblgen a.td", 0},
		{"grpcs://" + port, "FRONTD_TOKEN_FILE=token frontd tblgen a.td", 0},
		{m.listen(t, "unix"), "FRONTD_TOKEN_FILE=token frontd tblgen a.td", 0},
	} {
		out := runScript(t, dir, c.daemon, c.script)
		if strings.Count(out, "frontd: warning: the token goes to "+c.daemon+" in plain text") != c.warnings || strings.Contains(out, "hunter2") {
			t.Errorf("%s at %s: got %s", c.script, c.daemon, out)
		}
	}
}

// nativeTool counts its runs in the file "runs", and writes its output and a second file beside it.
const nativeTool = `#!/bin/sh
echo >>runs
echo made >"$3"
echo beside >"$3.h"
`

func TestTheAdminToken(t *testing.T) {
	dir := shortDir(t)
	frontdtest.WriteFile(t, dir+"/tool", nativeTool)
	runScript(t, dir, "off", "chmod +x tool; echo admin-secret >admin; echo ordinary >token; echo 'def a;' >a.td; echo 'def b;' >b.td")
	p := serve(t, dir, "--admin-token-file", dir+"/admin")
	// wantRuns runs the native tool twice through frontd.
	wantRuns := func(variables, input string, want int) string {
		t.Helper()
		command := "rm -f out; " + variables + " frontd tblgen --native ./tool " + input + " -o out --explain; grep -q made out\n"
		out := runScript(t, dir, p.address, ": >runs\n"+command+command)
		if got := len(frontdtest.ReadFile(t, dir+"/runs")); got != want {
			t.Errorf("%s %s: the tool ran %d times, not %d:\n%s", variables, input, got, want, out)
		}
		return out
	}
	wantRuns("", "a.td", 2)
	wantRuns("FRONTD_ADMIN_TOKEN_FILE=token", "a.td", 2)
	wantAll(t, wantRuns("FRONTD_ADMIN_TOKEN_FILE=absent", "a.td", 2), "warning: no result is stored")
	wantRuns("FRONTD_ADMIN_TOKEN_FILE=admin", "a.td", 1)
	wantRuns("", "a.td", 0)
	before := p.status().GetRequests()
	wantAll(t, wantRuns("", "b.td", 2), "admin token")
	if p.status().GetRequests() != before {
		t.Error("it expanded sources for a result that it cannot store")
	}
	wantAll(t, runScript(t, dir, p.address, "frontd tblgen a.td; frontd tblgen a.td --explain"), "output: from memory")

	for _, variables := range []string{"", "FRONTD_ADMIN_TOKEN_FILE=token", "FRONTD_TOKEN_FILE=token"} {
		out := runScript(t, dir, p.address, variables+" frontd stop || echo status $?; frontd status")
		wantAll(t, out, "the daemon refuses to stop", "FRONTD_ADMIN_TOKEN_FILE", "status 3")
	}
	if p.connect().Invoke(t.Context(), "frontd.v1.FrontdService/Stop", &emptypb.Empty{}, &emptypb.Empty{}) == nil {
		t.Error("a method's name with no first slash needs no token")
	}
	runScript(t, dir, p.address, "FRONTD_ADMIN_TOKEN_FILE=admin frontd stop")
	must(t, p.cmd.Wait())

	// With both tokens, the admin's stands for the other.
	out := runScript(t, dir, p.address, `
		export FRONTD_HOME=$PWD FRONTD_TOKEN_FILE=token
		frontd serve --listen $FRONTD_DAEMON --token-file token --admin-token-file token || echo status $?
		timeout 300 frontd serve --listen $FRONTD_DAEMON --token-file token --admin-token-file admin &
		until frontd status; do kill -0 $!; sleep 0.05; done
		frontd stop || true
		FRONTD_TOKEN_FILE=admin frontd stop
		wait $!`)
	wantAll(t, out, "must differ", "the daemon refuses to stop")
}

func (p *process) connect() *grpc.ClientConn {
	conn, err := grpc.NewClient(p.address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	must(p, err)
	p.Cleanup(func() { _ = conn.Close() }) // the test is over
	return conn
}

func TestOpenStreamsDoNotHoldSIGTERM(t *testing.T) {
	p := serve(t, shortDir(t))
	conn := p.connect()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	description := &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}
	reflection, err := conn.NewStream(ctx, description, "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo")
	must(t, err)
	watch, err := healthpb.NewHealthClient(conn).Watch(ctx, &healthpb.HealthCheckRequest{})
	must(t, err)
	last, err := watch.Recv()
	must(t, err)

	must(t, p.cmd.Process.Signal(syscall.SIGTERM))
	const lessThanTheDrainTime = 25 * time.Second
	defer time.AfterFunc(lessThanTheDrainTime, cancel).Stop()
	for err == nil {
		var next *healthpb.HealthCheckResponse
		if next, err = watch.Recv(); err == nil {
			last = next
		}
	}
	if last.GetStatus() != healthpb.HealthCheckResponse_NOT_SERVING {
		t.Errorf("the watch's last news is %v", last)
	}
	for _, err := range []error{err, reflection.RecvMsg(&emptypb.Empty{})} {
		if err == nil || !strings.Contains(err.Error(), "the daemon is stopping") {
			t.Errorf("a stream ended with %v", err)
		}
	}
	must(t, p.cmd.Wait())
}

func TestASilentConnectionDoesNotHoldSIGTERM(t *testing.T) {
	t.Parallel()
	p := serve(t, shortDir(t))
	conn, err := net.Dial("unix", strings.TrimPrefix(p.address, "unix:"))
	must(t, err)
	defer conn.Close() //nolint:errcheck // the test is over by then
	must(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	_, err = conn.Read(make([]byte, 1)) // the daemon speaks first, so it has accepted the connection
	must(t, err)
	must(t, p.cmd.Process.Signal(syscall.SIGTERM))
	_, err = io.Copy(io.Discard, conn)
	must(t, err)
	must(t, p.cmd.Wait())
}
