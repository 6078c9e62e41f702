package client

import (
	"context"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Inspect answers an editor's question. Unless that is for the diagnostics, the result has a *frontdv1.EditorAnswer to Decode.
// Request.Open is the way to supply text that has not been saved.
//
// Options.Service and Options.Fallback serve it only if they are also a frontdv1.EditorServiceClient, as the daemon's own are.
func (c *Client) Inspect(ctx context.Context, request *Request, question *frontdv1.EditorQuestion) (*Result, error) {
	packed, err := pack(question)
	if err != nil {
		return nil, err
	}
	return c.call(ctx, inspect, request, &frontdv1.Request{Selectors: packed})
}

//nolint:revive // a method has its receiver first
func inspect(service frontdv1.FrontdServiceClient, ctx context.Context, options ...grpc.CallOption) (conversation, error) {
	editor, ok := service.(frontdv1.EditorServiceClient)
	if !ok {
		return nil, status.Error(codes.Unimplemented, "the service does not answer editors")
	}
	return editor.Inspect(ctx, options...)
}

// services are all those of a daemon.
type services struct {
	frontdv1.FrontdServiceClient
	frontdv1.EditorServiceClient
}

func servicesOn(conn *grpc.ClientConn) services {
	return services{frontdv1.NewFrontdServiceClient(conn), frontdv1.NewEditorServiceClient(conn)}
}
