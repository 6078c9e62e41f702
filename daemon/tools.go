package daemon

import (
	"errors"
	"io"
	"slices"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/daemon/internal/encode"
	"github.com/frontd/frontd/frontends"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// maxToolBytes bounds what Remember takes.
const maxToolBytes = 1 << 30

func (s *service) toolKey(key []byte, build string) (frontends.Key, error) {
	if len(key) != len(frontends.Key{}) {
		return frontends.Key{}, status.Errorf(codes.InvalidArgument, "a key has %d bytes, not %d", len(frontends.Key{}), len(key))
	}
	return frontends.Key(key), s.engine.CheckBuild(build)
}

func (s *service) Recall(request *frontdv1.RecallRequest, stream frontdv1.FrontdService_RecallServer) error {
	s.idle.begin()
	defer s.idle.end()
	key, err := s.toolKey(request.GetKey(), request.GetBuild())
	if err != nil {
		return err
	}
	pieces, found := s.engine.Recall(stream.Context(), key)
	if found && len(pieces) == 0 {
		return stream.Send(&frontdv1.RecallResponse{})
	}
	for _, piece := range pieces {
		for data := range slices.Chunk(piece, encode.ChunkBytes) {
			if err := stream.Send(&frontdv1.RecallResponse{Data: data}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *service) Remember(stream frontdv1.FrontdService_RememberServer) error {
	s.idle.begin()
	defer s.idle.end()
	request, err := stream.Recv()
	if err != nil {
		return err
	}
	key, err := s.toolKey(request.GetKey(), request.GetBuild())
	if err != nil {
		return err
	}
	left := request.GetSizeBytes()
	if left > maxToolBytes {
		return status.Errorf(codes.ResourceExhausted, "a tool's result may have %d bytes, not %d", maxToolBytes, left)
	}
	permit, err := s.engine.Intake.Admit(stream.Context(), left)
	if err != nil {
		return status.FromContextError(err).Err()
	}
	defer permit.Release()
	var pieces [][]byte
	for ; err == nil && left >= 0; request, err = stream.Recv() {
		if data := request.GetData(); len(data) > 0 {
			pieces, left = append(pieces, data), left-int64(len(data))
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if left != 0 {
		return status.Error(codes.InvalidArgument, "the pieces do not add up to size_bytes")
	}
	s.engine.Remember(key, pieces)
	return stream.SendAndClose(&frontdv1.RememberResponse{})
}
