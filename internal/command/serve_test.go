package command

import (
	"strings"
	"testing"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// The check opens no socket.
func TestListeningBeyondLoopbackTakesTLSAndAuthenticationOrAFlag(t *testing.T) {
	for _, c := range []struct {
		flags *serveFlags
		want  string
	}{
		{&serveFlags{}, ""},
		{&serveFlags{address: "unix:d.sock", tokenFile: "t"}, ""},
		{&serveFlags{address: "localhost:1"}, ""},
		{&serveFlags{address: "[::1]:1"}, ""},
		{&serveFlags{address: ":1", plaintext: true}, ""},
		{&serveFlags{address: ":1", tls: frontdv1.TlsFiles{CertFile: "c", KeyFile: "k", CaFile: "a"}}, ""},
		{&serveFlags{address: ":1", tls: frontdv1.TlsFiles{CertFile: "c", KeyFile: "k"}, tokenFile: "t"}, ""},
		{&serveFlags{address: ":1"}, "or else --plaintext"},
		{&serveFlags{address: "farm.invalid:1", tokenFile: "t"}, "or else --plaintext"},
		{&serveFlags{address: ":1", tls: frontdv1.TlsFiles{CertFile: "c", KeyFile: "k"}}, "anyone could use"},
		{&serveFlags{address: ":1", tls: frontdv1.TlsFiles{CaFile: "a"}}, "both --tls-cert and --tls-key"},
		{&serveFlags{address: ":1", tls: frontdv1.TlsFiles{CertFile: "c", KeyFile: "k"}, plaintext: true}, "exclude each other"},
		{&serveFlags{tls: frontdv1.TlsFiles{CertFile: "c", KeyFile: "k"}}, "needs --listen"},
		{&serveFlags{tokenFile: "t"}, "needs --listen"},
		{&serveFlags{address: "7070"}, "unix:PATH or HOST:PORT"},
	} {
		err := c.flags.check()
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", c.flags, err, c.want)
		}
	}
}
