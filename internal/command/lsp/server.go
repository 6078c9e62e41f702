package lsp

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc/status"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/parallel"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

type server struct {
	stream    *protocol.Stream
	daemon    *client.Client
	languages []*frontdv1.Language
	editor    string // for EditorQuestion.editor

	// Only the goroutine that reads the messages writes to these.
	phase        phase
	capabilities protocol.ClientCapabilities
	initial      *settings // the flags, and then the options of "initialize" too
	latest       atomic.Pointer[snapshot]

	projects projects
	checker  *checker

	running  sync.WaitGroup
	requests sync.Map // the context.CancelFunc of each request under way, by its ID

	fallbackWarning sync.Once
}

type phase int

const (
	uninitialized phase = iota
	serving
	shutDown
)

func newServer(stream *protocol.Stream, daemon *client.Client, languages []*frontdv1.Language, flags *settings) *server {
	host, _ := os.Hostname() // without one, the user alone tells editors apart
	s := &server{stream: stream, daemon: daemon, languages: languages, initial: flags}
	s.editor = fmt.Sprintf("%d@%q", os.Getuid(), host)
	s.latest.Store(&snapshot{settings: flags})
	s.checker = newChecker(s)
	return s
}

// serve handles messages until the editor says "exit" or hangs up.
func (s *server) serve(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer s.running.Wait()
	defer cancel()
	s.running.Go(func() { s.checker.run(ctx) })
	for {
		m, err := s.stream.Read()
		if malformed, ok := errors.AsType[*protocol.Error](err); ok {
			s.reply(m.ID, nil, malformed)
			continue
		}
		switch {
		case errors.Is(err, io.EOF) || m.Method == "exit":
			return s.exitError()
		case err != nil:
			return err
		case m.Method == "":
			// It is the response to a request of the server's, none of which needs one.
		case m.ID == nil:
			s.handleNotification(m)
		default:
			s.handleRequest(ctx, m)
		}
	}
}

// exitError gives the exit status that the specification asks for.
func (s *server) exitError() error {
	if s.phase == shutDown {
		return nil
	}
	return &exit.Error{Status: exit.Input, Err: errors.New("the editor left without a shutdown request")}
}

func (s *server) handleNotification(m protocol.Message) {
	if s.phase != serving {
		return
	}
	var err error
	switch m.Method {
	case "initialized":
		s.watchFiles()
	case "$/cancelRequest":
		err = withParams(m, s.cancelRequest)
	case "textDocument/didOpen":
		err = withParams(m, s.didOpen)
	case "textDocument/didChange":
		err = withParams(m, s.didChange)
	case "textDocument/didClose":
		err = withParams(m, s.didClose)
	case "workspace/didChangeWatchedFiles", "textDocument/didSave": // not every editor watches files
		s.update((*snapshot).noteNewLayout)
	case "workspace/didChangeConfiguration":
		err = withParams(m, s.didChangeConfiguration)
	case "workspace/didChangeWorkspaceFolders":
		err = withParams(m, s.didChangeWorkspaceFolders)
	}
	if err != nil {
		s.show(protocol.ErrorMessage, m.Method+": "+err.Error()) // a notification has no response
	}
}

func decodeParams[P any](m protocol.Message) (params P, err error) {
	if err := json.Unmarshal(m.Params, &params); err != nil {
		return params, protocol.Errorf(protocol.InvalidParams, "the parameters are wrong: %v", err)
	}
	return params, nil
}

func withParams[P any](m protocol.Message, handle func(P) error) error {
	params, err := decodeParams[P](m)
	if err != nil {
		return err
	}
	return handle(params)
}

func (s *server) handleRequest(ctx context.Context, m protocol.Message) {
	answer := answererOf(m.Method)
	switch {
	case m.Method == "initialize" && s.phase == uninitialized:
		result, err := s.initialize(m)
		s.reply(m.ID, result, err)
	case s.phase == uninitialized:
		s.reply(m.ID, nil, protocol.Errorf(protocol.ServerNotInitialized, "the first request must be initialize"))
	case s.phase == shutDown:
		s.reply(m.ID, nil, protocol.Errorf(protocol.InvalidRequest, "the server has shut down"))
	case m.Method == "initialize":
		s.reply(m.ID, nil, protocol.Errorf(protocol.InvalidRequest, "the server is initialized already"))
	case m.Method == "shutdown":
		s.phase = shutDown
		s.reply(m.ID, nil, nil)
	case answer == nil:
		s.reply(m.ID, nil, protocol.Errorf(protocol.MethodNotFound, "frontd has no method %s", m.Method))
	default:
		s.startRequest(ctx, m, answer)
	}
}

// startRequest answers on another goroutine, so that edits and cancellations are read meanwhile.
func (s *server) startRequest(ctx context.Context, m protocol.Message, answer answerer) {
	ctx, cancel := context.WithCancel(ctx)
	s.requests.Store(string(m.ID), cancel)
	q := &question{server: s, view: s.latest.Load().view()}
	run := func() (result any, err error) {
		defer parallel.Recover(&err)
		q.params, err = decodeParams[protocol.QuestionParams](m)
		if err != nil {
			return nil, err
		}
		return answer(q, ctx)
	}
	s.running.Go(func() {
		defer cancel()
		result, err := run()
		s.requests.Delete(string(m.ID))
		if ctx.Err() != nil {
			err = protocol.Errorf(protocol.RequestCancelled, "the request was cancelled")
		}
		s.reply(m.ID, result, err)
	})
}

func (s *server) cancelRequest(params protocol.CancelParams) error {
	if cancel, found := s.requests.Load(string(params.ID)); found {
		cancel.(context.CancelFunc)()
	}
	return nil
}

// The methods that write ignore a failure. It means that the editor has gone, and the next read ends the server.

func (s *server) reply(id json.RawMessage, result any, err error) {
	if err == nil {
		_ = s.stream.Reply(id, result)
		return
	}
	reason, ok := errors.AsType[*protocol.Error](err)
	if !ok {
		reason = &protocol.Error{Code: protocol.RequestFailed, Message: status.Convert(err).Message()}
	}
	_ = s.stream.Refuse(id, reason)
}

func (s *server) notify(method string, params any) { _ = s.stream.Send(nil, method, params) }

func (s *server) show(kind protocol.MessageType, message string) {
	s.notify("window/showMessage", protocol.ShowMessageParams{Type: kind, Message: "frontd: " + message})
}

func (s *server) log(message string) {
	s.notify("window/logMessage", protocol.ShowMessageParams{Type: protocol.InfoMessage, Message: message})
}
