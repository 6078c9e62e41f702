package daemon

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/tap"

	"github.com/frontd/frontd/internal/sys/endpoint"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// authentication returns the server's options for TLS and for tokens, if there are any.
func authentication(options *frontdv1.DaemonOptions) (all []grpc.ServerOption, err error) {
	if options.GetTls() != nil {
		credentials, err := endpoint.ServerTLS(options.GetTls())
		if err != nil {
			return nil, err
		}
		all = append(all, grpc.Creds(credentials))
	}
	if options.GetTokenFile() == "" && options.GetAdminTokenFile() == "" {
		return all, nil
	}
	var required tokens
	if required.ordinary, err = readToken(options.GetTokenFile()); err != nil {
		return nil, err
	}
	if required.admin, err = readToken(options.GetAdminTokenFile()); err != nil {
		return nil, err
	}
	if required.ordinary != nil && required.admin != nil && *required.ordinary == *required.admin {
		return nil, errors.New("the admin token must differ from the token that every client has")
	}
	return append(all, grpc.InTapHandle(required.check)), nil
}

// A token is the hash of a header's value. Comparing hashes takes a time that tells nothing of the token, not even its length.
type token [sha256.Size]byte

// readToken returns nil if no file is named.
func readToken(path string) (*token, error) {
	if path == "" {
		return nil, nil
	}
	authorization, err := endpoint.Authorization(path)
	if err != nil {
		return nil, err
	}
	t := token(sha256.Sum256([]byte(authorization)))
	return &t, nil
}

// isIn reports whether a header has the token. A nil token is in none.
func (t *token) isIn(header []string) bool {
	got := sha256.Sum256([]byte(strings.Join(header, ",")))
	return t != nil && subtle.ConstantTimeCompare(got[:], t[:]) == 1
}

// tokens are what calls need. Either is nil if the daemon has no such token.
type tokens struct{ ordinary, admin *token }

// check refuses a call by its headers, before any message is read. Health checks need no token.
func (t tokens) check(ctx context.Context, call *tap.Info) (context.Context, error) {
	authorization := call.Header.Get("authorization")
	isAdmin := t.admin.isIn(authorization) || t.admin.isIn(call.Header.Get(endpoint.AdminHeader))
	switch {
	case isAdmin || call.FullMethodName == healthpb.Health_Check_FullMethodName:
		return ctx, nil
	case t.ordinary != nil && !t.ordinary.isIn(authorization):
		return ctx, status.Error(codes.Unauthenticated, "the token is missing or wrong")
	case t.admin != nil && needsAdmin(call.FullMethodName):
		return ctx, status.Error(codes.PermissionDenied, "the admin token is missing or wrong")
	}
	return ctx, nil
}

// needsAdmin reports whether a call affects other clients. gRPC also routes a method's name that lacks its first slash.
func needsAdmin(method string) bool {
	method = "/" + strings.TrimPrefix(method, "/")
	return method == frontdv1.FrontdService_Stop_FullMethodName || method == frontdv1.FrontdService_Remember_FullMethodName
}
