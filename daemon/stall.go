package daemon

import (
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/internal/parallel"
)

const defaultStallTimeout = time.Minute

// stallTimeouts returns the server's options that end a call, or a connection, whose client has stalled for this long.
func stallTimeouts(timeout time.Duration) []grpc.ServerOption {
	return []grpc.ServerOption{
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: timeout, Timeout: timeout}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second}),
		grpc.StreamInterceptor(endStalledCalls(timeout)),
	}
}

// endStalledCalls runs each handler on a goroutine of its own, because only a return from the interceptor ends a blocked Send or Recv.
func endStalledCalls(timeout time.Duration) grpc.StreamServerInterceptor {
	return func(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
		timed := &timedStream{ServerStream: stream, timeout: timeout, stalled: time.NewTimer(timeout)}
		timed.stalled.Stop()
		done := make(chan error, 1)
		go func() {
			var err error
			defer func() { done <- err }()
			defer parallel.Recover(&err)
			err = handle(service, timed)
		}()
		select {
		case err := <-done:
			return err
		case <-timed.stalled.C:
			return status.Errorf(codes.DeadlineExceeded, "the client stalled for %v", timeout)
		}
	}
}

// A timedStream runs a timer while it waits for the client.
type timedStream struct {
	grpc.ServerStream
	timeout time.Duration
	stalled *time.Timer
}

func (s *timedStream) SendMsg(m any) error {
	s.stalled.Reset(s.timeout)
	defer s.stalled.Stop()
	return s.ServerStream.SendMsg(m)
}

func (s *timedStream) RecvMsg(m any) error {
	s.stalled.Reset(s.timeout)
	defer s.stalled.Stop()
	return s.ServerStream.RecvMsg(m)
}
