// Package endpoint reads gRPC addresses and TLS files, for the daemon's clients and for the shared cache's.
package endpoint

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An Endpoint is a server to connect to.
type Endpoint struct {
	Target string // as gRPC names it
	TLS    bool
}

// Parse takes unix:PATH, grpcs://HOST:PORT, grpc://HOST:PORT, HOST:PORT or dns:///HOST:PORT.
// The last two are plain text on loopback and TLS elsewhere.
func Parse(address string) (Endpoint, error) {
	if isUnixSocket(address) {
		return Endpoint{Target: address}, nil
	}
	if strings.Contains(address, "@") {
		return Endpoint{}, errors.New("an address cannot hold a user or a password") // so it is not repeated here
	}
	scheme, host, hasScheme := strings.Cut(address, "://")
	if !hasScheme {
		scheme, host = "", address
	}
	host = strings.Trim(host, "/")
	if host != "" && !strings.Contains(host, "/") {
		switch {
		case scheme == "grpc" || scheme == "grpcs":
			return Endpoint{Target: "passthrough:///" + withPort(host), TLS: scheme == "grpcs"}, nil
		case scheme == "dns":
			return Endpoint{Target: address, TLS: !IsLoopback(host)}, nil
		case scheme == "" && withPort(host) == host:
			return Endpoint{Target: "passthrough:///" + host, TLS: !IsLoopback(host)}, nil
		}
	}
	return Endpoint{}, fmt.Errorf("%q is not grpcs://HOST[:PORT], grpc://HOST[:PORT], HOST:PORT or unix:PATH", address)
}

func isUnixSocket(address string) bool {
	return strings.HasPrefix(address, "unix:") || strings.HasPrefix(address, "unix-abstract:")
}

// IsPlainText reports whether calls go to a TCP port without TLS.
func (e Endpoint) IsPlainText() bool { return !e.TLS && !isUnixSocket(e.Target) }

func withPort(host string) string {
	if _, _, err := net.SplitHostPort(host); err != nil {
		return host + ":443"
	}
	return host
}

// IsLoopback reports whether HOST:PORT can be reached from this machine alone.
func IsLoopback(address string) bool {
	host, _, err := net.SplitHostPort(address)
	ip, _ := netip.ParseAddr(host)
	return err == nil && (host == "localhost" || ip.IsLoopback())
}

// Connect returns a connection, which dials when it is first used. The files count only under TLS, and may be nil.
func (e Endpoint) Connect(files *frontdv1.TlsFiles, options ...grpc.DialOption) (*grpc.ClientConn, error) {
	transport := insecure.NewCredentials()
	if e.TLS {
		certificates, authorities, err := load(files)
		if err != nil {
			return nil, err
		}
		transport = credentials.NewTLS(&tls.Config{Certificates: certificates, RootCAs: authorities})
	}
	options = append(options, grpc.WithTransportCredentials(transport), grpc.WithDisableServiceConfig())
	return grpc.NewClient(e.Target, options...)
}

// ServerTLS returns a server's credentials. If the files name authorities, each client must have a certificate from one.
func ServerTLS(files *frontdv1.TlsFiles) (credentials.TransportCredentials, error) {
	certificates, authorities, err := load(files)
	if err != nil {
		return nil, err
	}
	if len(certificates) == 0 {
		return nil, errors.New("a server needs a certificate and its key for TLS")
	}
	config := &tls.Config{Certificates: certificates, ClientCAs: authorities}
	if authorities != nil {
		config.ClientAuth = tls.RequireAndVerifyClientCert
	}
	return credentials.NewTLS(config), nil
}

// load flattens its errors, since a PathError would pass for an unreadable input.
func load(files *frontdv1.TlsFiles) (certificates []tls.Certificate, authorities *x509.CertPool, err error) {
	if files.GetCertFile() != "" || files.GetKeyFile() != "" {
		pair, err := tls.LoadX509KeyPair(files.GetCertFile(), files.GetKeyFile())
		if err != nil {
			return nil, nil, fmt.Errorf("the certificate %q with the key %q: %s", files.GetCertFile(), files.GetKeyFile(), err.Error())
		}
		certificates = append(certificates, pair)
	}
	if files.GetCaFile() != "" {
		pem, err := os.ReadFile(files.GetCaFile())
		if err != nil {
			return nil, nil, errors.New(err.Error())
		}
		authorities = x509.NewCertPool()
		if !authorities.AppendCertsFromPEM(pem) {
			return nil, nil, fmt.Errorf("%s holds no PEM certificate", files.GetCaFile())
		}
	}
	return certificates, authorities, nil
}

// AdminHeader carries the admin token, in the form of the "authorization" header.
const AdminHeader = "frontd-admin-authorization"

// Authorization returns the value of the "authorization" header for the token in a file.
func Authorization(tokenFile string) (string, error) {
	content, err := os.ReadFile(tokenFile)
	if err != nil {
		return "", errors.New(err.Error()) // as in load
	}
	token := strings.TrimSpace(strings.TrimPrefix(string(content), "\uFEFF"))
	if token == "" || !IsHeaderValue(token) {
		return "", fmt.Errorf("%s must hold a token: one line of printable ASCII", tokenFile)
	}
	return "Bearer " + token, nil
}

// IsHeaderValue reports whether gRPC can send the text. Its own error would quote it.
func IsHeaderValue(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c < ' ' || c > '~' })
}
