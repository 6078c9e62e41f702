package daemon

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/tap"

	"github.com/frontd/frontd/internal/sys/endpoint"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// authentication returns the server's options for TLS and for a token, if there are any.
func authentication(options *frontdv1.DaemonOptions) (all []grpc.ServerOption, err error) {
	if options.GetTls() != nil {
		credentials, err := endpoint.ServerTLS(options.GetTls())
		if err != nil {
			return nil, err
		}
		all = append(all, grpc.Creds(credentials))
	}
	if options.GetTokenFile() != "" {
		authorization, err := endpoint.Authorization(options.GetTokenFile())
		if err != nil {
			return nil, err
		}
		all = append(all, grpc.InTapHandle(requireToken(authorization)))
	}
	return all, nil
}

// requireToken refuses a call by its headers, before any message is read. Health checks need no token.
func requireToken(authorization string) tap.ServerInHandle {
	// Hashes are compared, so that the time taken tells nothing of the token, not even its length.
	want := sha256.Sum256([]byte(authorization))
	return func(ctx context.Context, call *tap.Info) (context.Context, error) {
		header := strings.Join(call.Header.Get("authorization"), ",")
		got := sha256.Sum256([]byte(header))
		if subtle.ConstantTimeCompare(got[:], want[:]) == 1 || call.FullMethodName == healthpb.Health_Check_FullMethodName {
			return ctx, nil
		}
		return ctx, status.Error(codes.Unauthenticated, "the token is missing or wrong")
	}
}
