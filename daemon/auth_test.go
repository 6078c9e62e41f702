package daemon_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/daemon"
	"github.com/frontd/frontd/frontends/tablegen"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// certificates returns the files of a server on loopback and of a client, which trust each other's certificate and no other.
func certificates(t *testing.T) (serverFiles, clientFiles *frontdv1.TlsFiles) {
	s := &server{T: t}
	issue := func() *frontdv1.TlsFiles {
		public, private, err := ed25519.GenerateKey(nil)
		s.must(err)
		template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
		certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
		s.must(err)
		key, err := x509.MarshalPKCS8PrivateKey(private)
		s.must(err)
		dir := s.write(t.TempDir(), "cert", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})),
			"key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
		return &frontdv1.TlsFiles{CertFile: dir + "/cert", KeyFile: dir + "/key"}
	}
	serverFiles = issue()
	clientFiles = issue()
	serverFiles.CaFile = clientFiles.GetCertFile()
	clientFiles.CaFile = serverFiles.GetCertFile()
	return serverFiles, clientFiles
}

// whyInProcess makes a request that must get its answer either way, and returns why the daemon did not give it.
func (s *server) whyInProcess(options client.Options) error {
	s.Helper()
	options.Fallback = daemon.New(tablegen.New()).InProcess()
	c := client.New(options)
	defer c.Close()
	result, err := c.Compile(s.Context(), warned("def a;"), "records")
	s.must(err)
	if !strings.Contains(frontdtest.Output(result), "def a {") {
		s.Errorf("got %v", result)
	}
	return result.InProcess
}

func TestClientCertificates(t *testing.T) {
	serverFiles, good := certificates(t)
	_, stranger := certificates(t)
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30, Tls: serverFiles}, tablegen.New())
	secure := "grpcs://" + s.address
	s.must(s.whyInProcess(client.Options{Daemon: secure, TLS: good}))
	for name, options := range map[string]client.Options{
		"plain text":              {Daemon: s.address, TLS: good},
		"no certificate":          {Daemon: secure, TLS: &frontdv1.TlsFiles{CaFile: good.GetCaFile()}},
		"a stranger's":            {Daemon: secure, TLS: &frontdv1.TlsFiles{CaFile: good.GetCaFile(), CertFile: stranger.GetCertFile(), KeyFile: stranger.GetKeyFile()}},
		"an unknown daemon":       {Daemon: secure, TLS: &frontdv1.TlsFiles{CaFile: stranger.GetCaFile(), CertFile: good.GetCertFile(), KeyFile: good.GetKeyFile()}},
		"a file that is not here": {Daemon: secure, TLS: &frontdv1.TlsFiles{CaFile: good.GetCaFile() + ".missing"}},
	} {
		// Only a client that itself refuses can be sure of the cause. A daemon may just hang up.
		if why := s.whyInProcess(options); why == nil || options.TLS.GetCaFile() != good.GetCaFile() && !client.Misconfigured(why) {
			t.Errorf("%s: got %v", name, why)
		}
	}
}

func TestTokens(t *testing.T) {
	const token = "t0ken-of-the-farm"
	dir := (&server{T: t}).write(t.TempDir(), "right", token+"\n", "saved", "\uFEFF"+token+"\r\n", "wrong", token+"x", "empty", "\n")
	log := captureLog(t)
	serverFiles, clientFiles := certificates(t)
	serverFiles.CaFile = ""
	s := serveWith(t, &frontdv1.DaemonOptions{CacheBytes: 1 << 30, Tls: serverFiles, TokenFile: dir + "/right"}, tablegen.New())
	for file, admitted := range map[string]bool{dir + "/right": true, dir + "/saved": true, dir + "/wrong": false, dir + "/empty": false, "": false} {
		why := s.whyInProcess(client.Options{Daemon: "grpcs://" + s.address, TLS: &frontdv1.TlsFiles{CaFile: clientFiles.GetCaFile()}, TokenFile: file})
		if (why == nil) != admitted || why != nil && (!client.Misconfigured(why) || strings.Contains(why.Error(), token)) {
			t.Errorf("%q: got %v", file, why)
		}
	}
	if !strings.Contains(log(), "msg=request") || strings.Contains(log(), token) {
		t.Errorf("the log has:\n%s", log())
	}

	s = serveWith(t, &frontdv1.DaemonOptions{TokenFile: dir + "/right"}, tablegen.New())
	if err := s.client.Stop(t.Context()); status.Code(err) != codes.Unauthenticated {
		t.Errorf("stop: got %v", err)
	}
	_, err := healthpb.NewHealthClient(s.connection).Check(t.Context(), &healthpb.HealthCheckRequest{})
	s.must(err)
}

func TestAnyBuildIsServedUnlessTheClientWantsItsOwn(t *testing.T) {
	executable, err := os.Executable()
	s := serveWith(t, &frontdv1.DaemonOptions{Build: "another", CacheBytes: 1 << 30}, tablegen.New())
	s.must(err)
	s.must(s.whyInProcess(client.Options{Daemon: s.address, Executable: executable}))
	strict := client.Options{Daemon: s.address, Executable: executable, SameBuild: true}
	if why := s.whyInProcess(strict); status.Code(why) != codes.FailedPrecondition {
		t.Errorf("got %v", why)
	}
	s.client.Remember(t.Context(), [32]byte{1}, []byte("another's"))
	c := client.New(strict)
	defer c.Close()
	c.Remember(t.Context(), [32]byte{2}, []byte("mine"))
	if _, found := c.Recall(t.Context(), [32]byte{1}); found {
		t.Error("it recalls another build's result")
	}
	s.wantRecalled(2, nil)
}
