package daemon

import (
	"context"
	"io"

	"google.golang.org/grpc"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// An embeddedService is what an EmbeddedClient calls. It has a daemon's caches behind it, so it can recall too.
type embeddedService struct {
	inProcess
	service *service
}

func (s *service) embedded() embeddedService {
	return embeddedService{inProcess: inProcess{s.handle}, service: s}
}

func (e embeddedService) Recall(ctx context.Context, request *frontdv1.RecallRequest, _ ...grpc.CallOption) (frontdv1.FrontdService_RecallClient, error) {
	e.service.idle.begin()
	defer e.service.idle.end()
	key, err := e.service.toolKey(request.GetKey(), request.GetBuild())
	if err != nil {
		return nil, err
	}
	pieces, found := e.service.engine.Recall(ctx, key)
	if found && len(pieces) == 0 {
		pieces = [][]byte{nil}
	}
	unused := &pipe{ctx: ctx, requests: make(chan *frontdv1.Request)}
	return &recalled{ClientStream: clientEnd{unused}, pieces: pieces}, nil
}

// recalled is the stream of one Recall.
type recalled struct {
	grpc.ClientStream
	pieces [][]byte
}

func (r *recalled) Recv() (*frontdv1.RecallResponse, error) {
	if len(r.pieces) == 0 {
		return nil, io.EOF
	}
	response := &frontdv1.RecallResponse{Data: r.pieces[0]}
	r.pieces = r.pieces[1:]
	return response, nil
}
