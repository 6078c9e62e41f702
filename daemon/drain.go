package daemon

// A daemon that stops waits for the calls under way. But a health watch never ends by itself, and a tool such as
// grpcurl keeps its reflection stream open for as long as it runs. So the daemon ends those two when it begins to stop.

import (
	"context"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

var errStopping = status.Error(codes.Unavailable, "the daemon is stopping")

// drainOptions returns the server's options that keep all but requests from holding up its stop.
func drainOptions(stopping context.Context) []grpc.ServerOption {
	// gRPC also waits for any connection that has yet to send its first bytes, for two minutes by default.
	const handshakeTimeout = 10 * time.Second
	return []grpc.ServerOption{grpc.ChainStreamInterceptor(endOpenStreams(stopping)), grpc.ConnectionTimeout(handshakeTimeout)}
}

// endOpenStreams ends the streams that are not frontd's own, once stopping is done.
func endOpenStreams(stopping context.Context) grpc.StreamServerInterceptor {
	ownMethods := "/" + frontdv1.FrontdService_ServiceDesc.ServiceName + "/"
	return func(service any, stream grpc.ServerStream, call *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
		if strings.HasPrefix(call.FullMethod, ownMethods) || call.FullMethod == frontdv1.EditorService_Inspect_FullMethodName {
			return handle(service, stream)
		}
		ctx, cancel := context.WithCancel(stream.Context())
		defer cancel()
		done := make(chan error, 1)
		go func() {
			var err error
			defer func() { done <- err }()
			defer parallel.Recover(&err)
			err = handle(service, streamWithContext{ServerStream: stream, ctx: ctx})
		}()
		select {
		case err := <-done:
			return err
		case <-stopping.Done():
		}
		if call.FullMethod == healthpb.Health_Watch_FullMethodName {
			// The watcher's last news must be that the daemon no longer serves, and only one goroutine may send at a time.
			cancel()
			<-done                                                                                              //nolint:errcheck // it only says that the watch was cancelled
			_ = stream.SendMsg(&healthpb.HealthCheckResponse{Status: healthpb.HealthCheckResponse_NOT_SERVING}) // it may have left
		}
		return errStopping
	}
}

type streamWithContext struct {
	grpc.ServerStream
	ctx context.Context
}

func (s streamWithContext) Context() context.Context { return s.ctx }
