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
	size := request.GetSizeBytes()
	if size > maxToolBytes {
		return status.Errorf(codes.ResourceExhausted, "a tool's result may have %d bytes, not %d", maxToolBytes, size)
	}
	permit, err := s.engine.Intake.Admit(stream.Context(), size)
	if err != nil {
		return status.FromContextError(err).Err()
	}
	defer permit.Release()
	pieces, err := receivePieces(stream, request.GetData(), size)
	if err != nil {
		return err
	}
	s.engine.Remember(key, pieces)
	return stream.SendAndClose(&frontdv1.RememberResponse{})
}

// receivePieces returns the first message's piece and all that follow, which must add up to size.
func receivePieces(stream frontdv1.FrontdService_RememberServer, piece []byte, size int64) (pieces [][]byte, err error) {
	var received int64
	for received <= size {
		if len(piece) > 0 {
			pieces = append(pieces, piece)
			received += int64(len(piece))
		}
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		piece = request.GetData()
	}
	if received != size {
		return nil, status.Error(codes.InvalidArgument, "the pieces do not add up to size_bytes")
	}
	return pieces, nil
}
