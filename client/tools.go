package client

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Recall returns what Remember stored under a key. With the daemon off or out of reach, it finds nothing.
// Data from an Options.Service may be that daemon's own, and must not be changed.
func (c *Client) Recall(ctx context.Context, key [32]byte) (data []byte, found bool) {
	var pieces [][]byte
	err := c.callDaemon(ctx, func(ctx context.Context, service frontdv1.FrontdServiceClient, build string) error {
		stream, err := service.Recall(ctx, &frontdv1.RecallRequest{Key: key[:], Build: build})
		if err != nil {
			return err
		}
		for {
			response, err := stream.Recv()
			if err != nil {
				return err
			}
			pieces = append(pieces, response.GetData())
		}
	})
	if !errors.Is(err, io.EOF) || len(pieces) == 0 {
		return nil, false
	}
	if len(pieces) == 1 {
		return pieces[0], true
	}
	return bytes.Join(pieces, nil), true
}

// Remember has the daemon keep the result of a tool that the caller ran, under a hash of all that it depends on.
// With the daemon off or out of reach, or without an admin token that the daemon wants, it does nothing.
func (c *Client) Remember(ctx context.Context, key [32]byte, data []byte) {
	const pieceBytes = 1<<20 - 16 // with its tag, it fits one of gRPC's pooled buffers
	// A failure costs only a later miss.
	_ = c.callDaemon(ctx, func(ctx context.Context, service frontdv1.FrontdServiceClient, build string) error {
		ctx, err := c.withAdminToken(ctx)
		if err != nil {
			c.adminTokenWarning.Do(func() { c.warn("no result is stored, since the admin token cannot be used: " + err.Error()) })
			return err
		}
		stream, err := service.Remember(ctx)
		if err != nil {
			return err
		}
		err = stream.Send(&frontdv1.RememberRequest{Key: key[:], Build: build, SizeBytes: int64(len(data))})
		for piece := range slices.Chunk(data, pieceBytes) {
			if err != nil {
				break
			}
			err = stream.Send(&frontdv1.RememberRequest{Data: piece})
		}
		_, err = stream.CloseAndRecv() // it has the reason if Send failed
		return err
	})
}
