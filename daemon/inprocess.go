package daemon

import (
	"cmp"
	"context"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/daemon/internal/engine"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// inProcess is the service's client, with channels in the place of a connection. No message is encoded or copied.
type inProcess struct {
	handle func(engine.Verb, engine.Stream) error
}

type conversation = grpc.BidiStreamingClient[frontdv1.Request, frontdv1.Response]

func (c inProcess) Parse(ctx context.Context, _ ...grpc.CallOption) (conversation, error) {
	return c.start(ctx, engine.Parse), nil
}

func (c inProcess) Expand(ctx context.Context, _ ...grpc.CallOption) (conversation, error) {
	return c.start(ctx, engine.Expand), nil
}

func (c inProcess) Compile(ctx context.Context, _ ...grpc.CallOption) (conversation, error) {
	return c.start(ctx, engine.Compile), nil
}

func (c inProcess) Query(ctx context.Context, _ ...grpc.CallOption) (conversation, error) {
	return c.start(ctx, engine.Query), nil
}

func (c inProcess) Inspect(ctx context.Context, _ ...grpc.CallOption) (conversation, error) {
	return c.start(ctx, engine.Inspect), nil
}

var errOnlyVerbs = status.Error(codes.Unimplemented, "an in-process client has only the four verbs")

func (inProcess) Recall(context.Context, *frontdv1.RecallRequest, ...grpc.CallOption) (frontdv1.FrontdService_RecallClient, error) {
	return nil, errOnlyVerbs
}

func (inProcess) Remember(context.Context, ...grpc.CallOption) (frontdv1.FrontdService_RememberClient, error) {
	return nil, errOnlyVerbs
}

func (inProcess) Status(context.Context, *frontdv1.StatusRequest, ...grpc.CallOption) (*frontdv1.StatusResponse, error) {
	return nil, errOnlyVerbs
}

func (inProcess) Stop(context.Context, *frontdv1.StopRequest, ...grpc.CallOption) (*frontdv1.StopResponse, error) {
	return nil, errOnlyVerbs
}

func (c inProcess) start(ctx context.Context, verb engine.Verb) conversation {
	p := &pipe{
		ctx:       ctx,
		requests:  make(chan *frontdv1.Request, 1),
		responses: make(chan *frontdv1.Response, 64),
	}
	go func() {
		p.err = c.handle(verb, serverEnd{p})
		close(p.responses)
	}()
	return clientEnd{p}
}

// A pipe is the two directions of one conversation.
type pipe struct {
	ctx       context.Context
	requests  chan *frontdv1.Request
	responses chan *frontdv1.Response
	err       error // set before responses is closed
}

func (p *pipe) Context() context.Context { return p.ctx }

func send[M proto.Message](ctx context.Context, to chan<- M, m M) error {
	select {
	case to <- m:
		return nil
	case <-ctx.Done():
		return status.FromContextError(ctx.Err()).Err()
	}
}

func receive[M proto.Message](ctx context.Context, from <-chan M) (m M, err error) {
	select {
	case m, open := <-from:
		if !open {
			return m, io.EOF
		}
		return m, nil
	case <-ctx.Done():
		return m, status.FromContextError(ctx.Err()).Err()
	}
}

type serverEnd struct{ *pipe }

func (s serverEnd) Recv() (*frontdv1.Request, error) { return receive(s.ctx, s.requests) }
func (s serverEnd) Send(r *frontdv1.Response) error  { return send(s.ctx, s.responses, r) }

type clientEnd struct{ *pipe }

func (c clientEnd) Send(r *frontdv1.Request) error { return send(c.ctx, c.requests, r) }

func (c clientEnd) Recv() (*frontdv1.Response, error) {
	response, err := receive(c.ctx, c.responses)
	if err == io.EOF { //nolint:errorlint // receive does not wrap it
		err = cmp.Or(c.err, err)
	}
	return response, err
}

func (c clientEnd) CloseSend() error {
	close(c.requests)
	return nil
}

var errUntyped = status.Error(codes.Unimplemented, "an in-process conversation has only Send and Recv")

func (clientEnd) Header() (metadata.MD, error) { return metadata.MD{}, nil }
func (clientEnd) Trailer() metadata.MD         { return nil }
func (clientEnd) SendMsg(any) error            { return errUntyped }
func (clientEnd) RecvMsg(any) error            { return errUntyped }
