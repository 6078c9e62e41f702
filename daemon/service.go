package daemon

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/daemon/internal/engine"
	"github.com/frontd/frontd/daemon/internal/heap"
	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Why a daemon stops.
var (
	errIdle  = errors.New("idle")
	errAsked = errors.New("a client asked")
)

type service struct {
	frontdv1.UnimplementedFrontdServiceServer
	frontdv1.UnimplementedEditorServiceServer
	engine    *engine.Engine
	languages []*frontdv1.Language
	options   *frontdv1.DaemonOptions
	started   time.Time
	usage     *usageLog
	idle      *idleTimer
	stop      context.CancelCauseFunc

	requests, active, failed atomic.Int64
}

func (s *service) Parse(stream frontdv1.FrontdService_ParseServer) error {
	return s.handle(engine.Parse, stream)
}

func (s *service) Expand(stream frontdv1.FrontdService_ExpandServer) error {
	return s.handle(engine.Expand, stream)
}

func (s *service) Compile(stream frontdv1.FrontdService_CompileServer) error {
	return s.handle(engine.Compile, stream)
}

func (s *service) Query(stream frontdv1.FrontdService_QueryServer) error {
	return s.handle(engine.Query, stream)
}

func (s *service) Inspect(stream frontdv1.EditorService_InspectServer) error {
	return s.handle(engine.Inspect, stream)
}

func (s *service) handle(verb engine.Verb, stream engine.Stream) error {
	s.requests.Add(1)
	s.active.Add(1)
	defer s.active.Add(-1)
	s.idle.begin()
	defer s.idle.end()
	x, err := converse(s.engine, verb, stream)
	if x != nil {
		s.usage.add(x)
	}
	if err != nil {
		s.failed.Add(1)
	}
	logRequest(stream.Context(), verb, x, err)
	return err
}

// logRequest logs the daemon's own failures as errors, and all else for debugging. It leaves out options and content.
func logRequest(ctx context.Context, verb engine.Verb, x *frontdv1.Explanation, err error) {
	if status.Code(err) == codes.Internal {
		slog.Error("request failed", "verb", verb, "error", err)
		return
	}
	if !slog.Default().Enabled(ctx, slog.LevelDebug) {
		return
	}
	if err != nil {
		slog.Debug("request ended early", "verb", verb, "code", status.Code(err).String(), "error", status.Convert(err).Message())
		return
	}
	origin := strings.ToLower(strings.TrimPrefix(x.GetOutput().String(), "ORIGIN_"))
	slog.Debug("request", "verb", verb, "language", x.GetLanguage(), "inputs", x.GetInputs(),
		"files", x.GetFiles(), "parsed", len(x.GetParsed()), "output", origin,
		"seconds", x.GetElapsed().AsDuration().Seconds(), "queued_seconds", x.GetQueued().AsDuration().Seconds())
}

// converse holds a conversation whose failure, even by a panic, is a gRPC status.
func converse(e *engine.Engine, verb engine.Verb, stream engine.Stream) (_ *frontdv1.Explanation, err error) {
	defer func() { err = asStatus(stream.Context(), err) }()
	defer parallel.Recover(&err)
	return e.Converse(verb, stream)
}

// asStatus blames an error that has no gRPC code on the daemon, unless the client has left.
func asStatus(ctx context.Context, err error) error {
	if _, isStatus := status.FromError(err); isStatus {
		return err
	}
	if ctx.Err() != nil {
		return status.FromContextError(ctx.Err()).Err()
	}
	return status.Error(codes.Internal, err.Error())
}

func (s *service) Status(context.Context, *frontdv1.StatusRequest) (*frontdv1.StatusResponse, error) {
	return s.status(), nil
}

func (s *service) status() *frontdv1.StatusResponse {
	usage, recent := s.usage.read()
	load := &frontdv1.Load{
		Active:     s.active.Load(),
		Failed:     s.failed.Load(),
		LiveBytes:  heap.Live(),
		HeldBytes:  heap.Held(),
		Goroutines: int64(runtime.NumGoroutine()),
	}
	s.engine.Queue.Report(load)
	return &frontdv1.StatusResponse{
		Pid:           int32(os.Getpid()),
		Version:       s.options.GetVersion(),
		Build:         s.options.GetBuild(),
		UptimeSeconds: int64(time.Since(s.started).Seconds()),
		Requests:      s.requests.Load(),
		Caches:        s.engine.Status(),
		Languages:     s.languages,
		Usage:         usage,
		Recent:        recent,
		Load:          load,
	}
}

func (s *service) Stop(context.Context, *frontdv1.StopRequest) (*frontdv1.StopResponse, error) {
	s.stop(errAsked)
	return &frontdv1.StopResponse{}, nil
}
