package client_test

import (
	"net"
	"os"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// editing is a daemon's connection, on which a file is rewritten just before the daemon asks for its content.
type editing struct {
	net.Conn
	path, hash string
}

func (e editing) Write(data []byte) (int, error) {
	if strings.Contains(string(data), e.hash) {
		if err := os.WriteFile(e.path, []byte("def after;"), 0o600); err != nil {
			return 0, err
		}
	}
	return e.Conn.Write(data)
}

type editingListener struct {
	net.Listener
	editing editing
}

func (l editingListener) Accept() (_ net.Conn, err error) {
	l.editing.Conn, err = l.Listener.Accept()
	return l.editing, err
}

func TestAnIncludeThatChangesBetweenItsHashAndItsUpload(t *testing.T) {
	dir := t.TempDir()
	frontdtest.WriteFile(t, dir+"/main.td", `include "a.td"`)
	frontdtest.WriteFile(t, dir+"/a.td", "def before;")
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	d := daemon.New(tablegen.New())
	edit := editing{path: dir + "/a.td", hash: frontdv1.DigestOf([]byte("def before;")).GetHash()}
	options := &frontdv1.DaemonOptions{CacheBytes: 1 << 20}
	go d.Serve(t.Context(), editingListener{listener, edit}, options) //nolint:errcheck // it ends with the test

	c := client.New(client.Options{Daemon: listener.Addr().String(), Fallback: d.InProcess()})
	defer c.Close()
	want := func(def string, why codes.Code) {
		t.Helper()
		result, err := c.Compile(t.Context(), &client.Request{Inputs: []string{dir + "/main.td"}, IncludeDirs: []string{dir}}, "records")
		if err != nil || !strings.Contains(frontdtest.Output(result), def) || status.Code(result.InProcess) != why {
			t.Fatalf("got %v, %v", result, err)
		}
	}
	want("def after {", codes.InvalidArgument)
	want("def after {", codes.OK)
}
