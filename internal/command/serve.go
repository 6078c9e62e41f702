package command

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/sys/endpoint"
	"github.com/frontd/frontd/internal/sys/home"
	"github.com/frontd/frontd/internal/sys/settings"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// serveFlags are the flags that say who can reach the daemon.
type serveFlags struct {
	address, socketMode, inherit string
	tls                          frontdv1.TlsFiles
	tokenFile, metrics           string
	adminTokenFile               string
	plaintext, detached          bool
}

func serveCommand(e *env.Env) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the daemon in the foreground",
		Long: `Run the daemon in the foreground. The first client starts one by itself, so this is for a host that many share.

Each flag from --cache-bytes on takes its default from a variable, such as FRONTD_CACHE_BYTES, and so
does a daemon that a client starts. --remote-header has none, since it may hold a secret.`,
		Args: cobra.NoArgs,
	}
	f := &serveFlags{}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.address, "listen", "", "listen on `address`, unix:PATH or HOST:PORT, instead of this user's socket")
	flags.StringVar(&f.socketMode, "socket-mode", "600", "the octal `permissions` of the socket that --listen names")
	flags.StringVar(&f.tls.CertFile, "tls-cert", "", "speak TLS, with the certificate in this PEM `file`")
	flags.StringVar(&f.tls.KeyFile, "tls-key", "", "the `file` with that certificate's key")
	flags.StringVar(&f.tls.CaFile, "tls-client-ca", "", "admit only clients with a certificate from an authority in this `file`")
	flags.StringVar(&f.tokenFile, "token-file", "", "admit only clients that send the token in this `file`")
	flags.StringVar(&f.adminTokenFile, "admin-token-file", "", "stop, and store native results, only for clients with the token in this `file`")
	flags.BoolVar(&f.plaintext, "plaintext", false, "listen beyond loopback without TLS")
	flags.StringVar(&f.metrics, "metrics-listen", "", "serve Prometheus's /metrics on `HOST:PORT`")
	flags.StringVar(&f.inherit, home.InheritFlag, "", "")
	flags.Lookup(home.InheritFlag).Hidden = true
	flags.BoolVar(&f.detached, home.DetachedFlag, false, "")
	flags.Lookup(home.DetachedFlag).Hidden = true
	s := settings.New()
	flags.AddFlagSet(s.Flags)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		h, err := home.For("", e.Executable)
		if err != nil {
			return err
		}
		if f.inherit != "" && !f.detached {
			return h.Detach()
		}
		options, err := f.daemonOptions(e, s, h)
		if err != nil {
			return err
		}
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()

		if f.isTCP() {
			listener, err := net.Listen("tcp", f.address)
			if err != nil {
				return err
			}
			return e.Daemon.Serve(ctx, listener, options)
		}
		return f.serveSocket(ctx, e, h, options)
	}
	return cmd
}

// serveSocket runs the daemon on a Unix socket, for as long as that is its own.
func (f *serveFlags) serveSocket(ctx context.Context, e *env.Env, h *home.Home, options *frontdv1.DaemonOptions) error {
	claim, err := f.claimSocket(h)
	if err != nil {
		return err
	}
	defer claim.Release()
	ctx, stopWatching := claim.Watch(ctx)
	defer stopWatching()
	if f.address == "" {
		return serveOwnSocket(ctx, e, claim, options)
	}
	if err := e.Daemon.Serve(ctx, claim, options); err != nil {
		return err
	}
	// No client starts this daemon again, so it fails, for a service manager to do so.
	if cause := context.Cause(ctx); errors.Is(cause, home.ErrSocketLost) {
		return cause
	}
	return nil
}

func (f *serveFlags) daemonOptions(e *env.Env, s *settings.Settings, h *home.Home) (*frontdv1.DaemonOptions, error) {
	options, err := s.Apply(e.Stderr, env.Version, h.Build)
	if err != nil {
		return nil, exit.Usagef("%w", err)
	}
	if err := f.check(); err != nil {
		return nil, exit.Usagef("%w", err)
	}
	options.TokenFile = f.tokenFile
	options.AdminTokenFile = f.adminTokenFile
	options.MetricsAddress = f.metrics
	if f.hasTLS() {
		options.Tls = &f.tls
	}
	if f.address != "" && !s.Flags.Changed("idle-timeout") {
		options.IdleTimeout = nil // no client would start it again
	}
	if options.GetDiskCache() == "" && options.GetDiskBytes() > 0 {
		if options.DiskCache, err = h.CacheDir(); err != nil {
			slog.Warn("no disk cache", "error", err)
		}
	}
	return options, nil
}

func (f *serveFlags) hasTLS() bool { return proto.Size(&f.tls) > 0 }
func (f *serveFlags) isTCP() bool  { return f.address != "" && !strings.HasPrefix(f.address, "unix:") }

// check refuses flags that would leave the daemon open by mistake.
func (f *serveFlags) check() error {
	tls := f.hasTLS()
	tcp := f.isTCP()
	_, _, malformed := net.SplitHostPort(f.address)
	switch {
	case tcp && malformed != nil:
		return errors.New("--listen takes unix:PATH or HOST:PORT")
	case f.address == "" && f.tokenFile != "":
		return errors.New("--token-file needs --listen")
	case f.address == "" && f.adminTokenFile != "":
		return errors.New("--admin-token-file needs --listen")
	case tls && !tcp:
		return errors.New("TLS needs --listen HOST:PORT")
	case tls && (f.tls.GetCertFile() == "" || f.tls.GetKeyFile() == ""):
		return errors.New("TLS needs both --tls-cert and --tls-key")
	case tls && f.plaintext:
		return errors.New("--plaintext and TLS exclude each other")
	case !tcp || f.plaintext || endpoint.IsLoopback(f.address):
		return nil
	case !tls:
		return errors.New("beyond loopback, --listen needs --tls-cert and --tls-key, or else --plaintext")
	case f.tls.GetCaFile() == "" && f.tokenFile == "":
		return errors.New("beyond loopback, TLS needs --tls-client-ca or --token-file, or anyone could use the daemon")
	}
	return nil
}

// claimSocket claims the Unix socket that --listen names, or else this user's own.
func (f *serveFlags) claimSocket(h *home.Home) (*home.Claim, error) {
	if path, ok := strings.CutPrefix(f.address, "unix:"); ok {
		mode, err := strconv.ParseUint(f.socketMode, 8, 9)
		if err != nil {
			return nil, exit.Usagef("--socket-mode takes octal permissions, such as 660")
		}
		return home.ClaimAt(strings.TrimPrefix(path, "//"), os.FileMode(mode))
	}
	if f.inherit != "" {
		return h.Inherit(f.inherit)
	}
	return h.Claim()
}
