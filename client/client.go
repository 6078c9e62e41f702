// Package client calls a frontd daemon on local files.
//
// It reads the inputs, finds their includes, sends only the content that the
// daemon lacks, and starts this user's daemon if need be.
package client

import (
	"cmp"
	"context"
	"errors"
	"net"
	"os"
	"slices"
	"strings"
	"sync"

	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/internal/sys/home"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// The values of Options.Daemon that are not addresses.
const (
	Auto = "auto" // this user's daemon, which is started if need be
	Off  = "off"  // no daemon: only Options.Fallback
)

// Options configure a Client. The zero Options use the environment and the frontd on PATH.
type Options struct {
	// Daemon is Auto, Off or an address: unix:PATH, grpcs://HOST:PORT, grpc://HOST:PORT, or HOST:PORT,
	// which is plain text on loopback and TLS elsewhere. The default is $FRONTD_DAEMON, or else Auto.
	Daemon string
	// Dial, if set, is the way to the daemon in the place of an address.
	Dial func(context.Context) (net.Conn, error)
	// Service, if set, is the daemon itself, in the place of a connection to one. Includes are read a second time if
	// it lacks them, so a file that changes in between fails the request, unless there is a Fallback.
	Service frontdv1.FrontdServiceClient
	// TLS is for a daemon that speaks it. The default is $FRONTD_TLS_CA, $FRONTD_TLS_CERT and $FRONTD_TLS_KEY.
	TLS *frontdv1.TlsFiles
	// TokenFile holds the token for a daemon at an address. The default is $FRONTD_TOKEN_FILE.
	TokenFile string
	// AdminTokenFile holds the token that such a daemon may want for Stop and Remember. The default is $FRONTD_ADMIN_TOKEN_FILE.
	AdminTokenFile string
	// Warn is told of a token that is unsafe to send or cannot be read. The default is slog.Warn.
	Warn func(message string)
	// Home is the folder for the socket, the log and the disk cache. The default is $FRONTD_HOME, or else one in the user's cache folder.
	Home string
	// Executable is the frontd binary whose daemon Auto means.
	Executable string
	// SameBuild takes results only from a daemon of Executable's build.
	SameBuild bool
	// Fallback, if set, does the work when the daemon cannot be reached or dies. See daemon.Daemon.InProcess.
	Fallback frontdv1.FrontdServiceClient
}

// A Client is safe for concurrent use.
type Client struct {
	options Options
	build   func() (string, error) // of the executable

	plainTextWarning, adminTokenWarning sync.Once

	mu      sync.Mutex
	current *connection // nil until a call needs one
}

// New returns a client. It connects when it is first used.
func New(options Options) *Client {
	options.Daemon = cmp.Or(options.Daemon, os.Getenv("FRONTD_DAEMON"), Auto)
	if slices.Contains([]string{Off, "false", "no", "0"}, strings.ToLower(options.Daemon)) {
		options.Daemon = Off
	}
	options.Executable = cmp.Or(options.Executable, "frontd")
	options.TokenFile = cmp.Or(options.TokenFile, pathFrom("FRONTD_TOKEN_FILE"))
	options.AdminTokenFile = cmp.Or(options.AdminTokenFile, pathFrom("FRONTD_ADMIN_TOKEN_FILE"))
	options.TLS = cmp.Or(options.TLS, &frontdv1.TlsFiles{
		CaFile:   pathFrom("FRONTD_TLS_CA"),
		CertFile: pathFrom("FRONTD_TLS_CERT"),
		KeyFile:  pathFrom("FRONTD_TLS_KEY"),
	})
	build := sync.OnceValues(func() (string, error) { return home.BuildID(options.Executable) })
	return &Client{options: options, build: build}
}

func pathFrom(variable string) string { return home.ExpandTilde(os.Getenv(variable)) }

// Prepare connects to the daemon if one is running, and starts none. A program
// that has other things to do first can call it meanwhile, to shorten its first request.
func (c *Client) Prepare(ctx context.Context) {
	if c.options.Daemon == Off || c.options.Service != nil {
		return
	}
	// The request itself will report a failure.
	_ = c.withConnection(ctx, ifRunning, func(context.Context, frontdv1.FrontdServiceClient, string) error { return nil })
	// Protobuf sets each type up when it is first used.
	proto.Size(&frontdv1.Request{Inputs: []*frontdv1.Source{{Digest: &frontdv1.Digest{}}}})
	proto.Size(&frontdv1.Response{Kind: &frontdv1.Response_Outcome{Outcome: &frontdv1.Outcome{}}})
}

// Close ends the connection, once the calls under way are done. The daemon stays.
func (c *Client) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.disconnect()
	return nil
}

// Parse returns the syntax of one file. FORMAT_UNSPECIFIED gives a result to Decode.
func (c *Client) Parse(ctx context.Context, request *Request, format frontdv1.Format) (*Result, error) {
	return c.call(ctx, frontdv1.FrontdServiceClient.Parse, request, &frontdv1.Request{Format: format})
}

// Expand returns what the files mean. FORMAT_UNSPECIFIED gives a result to Decode.
func (c *Client) Expand(ctx context.Context, request *Request, format frontdv1.Format) (*Result, error) {
	return c.call(ctx, frontdv1.FrontdServiceClient.Expand, request, &frontdv1.Request{Format: format})
}

// Compile runs a backend, such as "json", on the files.
func (c *Client) Compile(ctx context.Context, request *Request, emit string) (*Result, error) {
	packed, err := request.packWithFiles(withSourceDir(request))
	if err != nil {
		return nil, err
	}
	result, err := c.call(ctx, frontdv1.FrontdServiceClient.Compile, request, &frontdv1.Request{Emit: emit, BackendOptions: packed})
	if err != nil || !result.needsAssembler {
		return result, err
	}
	return assemble(ctx, request, result)
}

// Query answers a question about the files. Selectors is the language's message for it, such as *frontdv1.RtlilSelectors, or nil.
func (c *Client) Query(ctx context.Context, request *Request, selectors proto.Message, format frontdv1.Format) (*Result, error) {
	packed, err := request.packWithFiles(selectors)
	if err != nil {
		return nil, err
	}
	return c.call(ctx, frontdv1.FrontdServiceClient.Query, request, &frontdv1.Request{Selectors: packed, Format: format})
}

func (c *Client) call(ctx context.Context, verb method, request *Request, opening *frontdv1.Request) (*Result, error) {
	// Both attempts see the same inputs, and standard input is read only once.
	x, err := newExchange(verb, request, opening)
	if err != nil {
		return nil, err
	}
	// Keeping only an include's hash is quicker, but then the file is read again if the daemon lacks it.
	// It may have changed by then, which a fallback makes up for.
	if c.options.Service != nil || c.options.Fallback != nil && request.Open == nil {
		x.readInclude = hashOnly
	}
	x.inlinesInputs = c.options.Service != nil
	if c.usesAddress() {
		x.scope = &scope{request: request}
	}
	var result *Result
	daemonErr := c.callDaemon(ctx, func(ctx context.Context, service frontdv1.FrontdServiceClient, build string) (err error) {
		result, err = x.run(ctx, service, byDigest, build)
		return err
	})
	if daemonErr == nil {
		return result, nil
	}
	if c.options.Fallback == nil || ctx.Err() != nil {
		return nil, daemonErr
	}
	x.readInclude = readWhole
	x.scope = nil
	if result, err = x.run(ctx, c.options.Fallback, inline, ""); err != nil {
		return nil, err
	}
	result.InProcess = daemonErr
	return result, nil
}

// Status describes the daemon. It starts none.
func (c *Client) Status(ctx context.Context) (response *frontdv1.StatusResponse, err error) {
	err = c.callRunningDaemon(ctx, func(ctx context.Context, service frontdv1.FrontdServiceClient, _ string) (err error) {
		response, err = service.Status(ctx, &frontdv1.StatusRequest{})
		return err
	})
	return response, err
}

// Stop tells the daemon to exit. If it is this user's own, Stop waits until it has,
// and also stops any that serve only clients with a hard limit or a niceness.
func (c *Client) Stop(ctx context.Context) error {
	defer c.Close()
	if c.usesHome() {
		return c.stopAllInHome(ctx)
	}
	return c.callRunningDaemon(ctx, func(ctx context.Context, service frontdv1.FrontdServiceClient, _ string) error {
		ctx, err := c.withAdminToken(ctx)
		if err != nil {
			return err
		}
		_, err = service.Stop(ctx, &frontdv1.StopRequest{})
		return err
	})
}

func (c *Client) stopAllInHome(ctx context.Context) error {
	h, err := c.home()
	if err != nil {
		return err
	}
	outcome := ErrNoDaemon
	for _, one := range h.All() {
		err := one.Stop(ctx, func() error { return New(Options{Dial: one.DialSocket}).Stop(ctx) })
		if errors.Is(err, ErrNoDaemon) {
			continue
		}
		if err != nil {
			return err
		}
		outcome = nil
	}
	return outcome
}
