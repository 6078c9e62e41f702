package client

import (
	"errors"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// ErrNoDaemon is what Status and Stop return if no daemon answers.
var ErrNoDaemon = errors.New("no daemon is running")

// A settingsError is an address, a certificate, a token, a home or a setting of the daemon that cannot be used.
type settingsError struct{ error }

// Misconfigured reports whether a failure to use the daemon lies in the address, the certificates, the token,
// the home or the daemon's settings, and so will not pass.
func Misconfigured(err error) bool {
	if _, unusable := errors.AsType[*settingsError](err); unusable {
		return true
	}
	s := status.Convert(err)
	// gRPC gives a refused handshake no code of its own.
	refusedHandshake := s.Code() == codes.Unavailable && strings.Contains(s.Message(), "tls: ")
	return refusedHandshake || s.Code() == codes.Unauthenticated
}
