package daemon

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/tap"

	"github.com/frontd/frontd/internal/parallel"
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
	want := sha256.Sum256([]byte(authorization))
	return func(ctx context.Context, call *tap.Info) (context.Context, error) {
		got := sha256.Sum256([]byte(strings.Join(call.Header.Get("authorization"), ",")))
		if subtle.ConstantTimeCompare(got[:], want[:]) == 1 || call.FullMethodName == healthpb.Health_Check_FullMethodName {
			return ctx, nil
		}
		return ctx, status.Error(codes.Unauthenticated, "the token is missing or wrong")
	}
}

// impatience returns the server's options that end a call, or a connection, whose client has stalled for this long.
func impatience(timeout time.Duration) []grpc.ServerOption {
	return []grpc.ServerOption{
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: timeout, Timeout: timeout}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second}),
		// Only returning from here ends a Send or a Recv that is blocked, so the handler has a goroutine of its own.
		grpc.StreamInterceptor(func(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
			w := &watched{stream, timeout, time.NewTimer(timeout)}
			w.stalled.Stop()
			done := make(chan error, 1)
			go func() {
				var err error
				defer func() { done <- err }()
				defer parallel.Recover(&err)
				err = handle(service, w)
			}()
			select {
			case err := <-done:
				return err
			case <-w.stalled.C:
				return status.Errorf(codes.DeadlineExceeded, "the client stalled for %v", timeout)
			}
		}),
	}
}

// A watched stream runs a timer while it waits for the client.
type watched struct {
	grpc.ServerStream
	timeout time.Duration
	stalled *time.Timer
}

func (w *watched) SendMsg(m any) error { return w.await(w.ServerStream.SendMsg, m) }
func (w *watched) RecvMsg(m any) error { return w.await(w.ServerStream.RecvMsg, m) }

func (w *watched) await(transfer func(any) error, m any) error {
	w.stalled.Reset(w.timeout)
	defer w.stalled.Stop()
	return transfer(m)
}
