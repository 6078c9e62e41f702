package command

import (
	"cmp"
	"errors"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/internal/command/relay/host"
	"github.com/frontd/frontd/internal/sys/endpoint"
	"github.com/frontd/frontd/internal/sys/home"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// serveFlags are the flags that say who can reach the daemon.
type serveFlags struct {
	address, socketMode, inherit string
	tls                          frontdv1.TlsFiles
	tokenFile, metrics           string
	plaintext                    bool
}

func (inv *invocation) serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the daemon in the foreground",
		Long: `Run the daemon in the foreground. The first client starts one by itself, so this is for a host that many share.

Each flag from --cache-bytes on takes its default from a variable, such as FRONTD_CACHE_BYTES, and so
does a daemon that a client starts. --remote-header has none, since it may hold a secret.`,
		Args: cobra.NoArgs,
	}
	f, flags := &serveFlags{}, cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.address, "listen", "", "listen on `address`, unix:PATH or HOST:PORT, instead of this user's socket")
	flags.StringVar(&f.socketMode, "socket-mode", "600", "the octal `permissions` of the socket that --listen names")
	flags.StringVar(&f.tls.CertFile, "tls-cert", "", "speak TLS, with the certificate in this PEM `file`")
	flags.StringVar(&f.tls.KeyFile, "tls-key", "", "the `file` with that certificate's key")
	flags.StringVar(&f.tls.CaFile, "tls-client-ca", "", "admit only clients with a certificate from an authority in this `file`")
	flags.StringVar(&f.tokenFile, "token-file", "", "admit only clients that send the token in this `file`")
	flags.BoolVar(&f.plaintext, "plaintext", false, "listen beyond loopback without TLS")
	flags.StringVar(&f.metrics, "metrics-listen", "", "serve Prometheus's /metrics on `HOST:PORT`")
	flags.StringVar(&f.inherit, home.InheritFlag, "", "")
	flags.Lookup(home.InheritFlag).Hidden = true
	settings := newSettings()
	flags.AddFlagSet(settings.flags)

	cmd.RunE = classified(func(cmd *cobra.Command, _ []string) error {
		h, err := home.For("", inv.executable)
		if err != nil {
			return err
		}
		options, err := settings.apply(inv.stderr, h.Build)
		if err != nil {
			return err
		}
		if err := f.check(); err != nil {
			return usageError("%w", err)
		}
		options.Tls, options.TokenFile, options.MetricsAddress = ifSet(&f.tls), f.tokenFile, f.metrics
		if f.address != "" && !flags.Changed("idle-timeout") {
			options.IdleTimeout = nil // no client would start it again
		}
		if options.GetDiskCache() == "" && options.GetDiskBytes() > 0 {
			if options.DiskCache, err = h.CacheDir(); err != nil {
				slog.Warn("no disk cache", "error", err)
			}
		}

		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		listener, release, err := f.listen(h)
		if err != nil {
			return err
		}
		defer release()
		if f.address != "" {
			return inv.daemon.Serve(ctx, listener, options)
		}
		shared := host.Listen(listener.(*net.UnixListener))
		return inv.daemon.Serve(ctx, shared, options, inv.hostRelays(shared, cmp.Or(settings.stall, time.Minute)))
	})
	return cmd
}

func ifSet(files *frontdv1.TlsFiles) *frontdv1.TlsFiles {
	if proto.Size(files) == 0 {
		return nil
	}
	return files
}

// check refuses flags that would leave the daemon open by mistake.
func (f *serveFlags) check() error {
	tls, tcp := ifSet(&f.tls) != nil, f.address != "" && !strings.HasPrefix(f.address, "unix:")
	_, _, malformed := net.SplitHostPort(f.address)
	switch {
	case tcp && malformed != nil:
		return errors.New("--listen takes unix:PATH or HOST:PORT")
	case f.address == "" && f.tokenFile != "":
		return errors.New("--token-file needs --listen")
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

func (f *serveFlags) listen(h *home.Home) (listener net.Listener, release func(), err error) {
	var claim *home.Claim
	switch path, unix := strings.CutPrefix(f.address, "unix:"); {
	case unix:
		mode, malformed := strconv.ParseUint(f.socketMode, 8, 9)
		if malformed != nil {
			return nil, nil, usageError("--socket-mode takes octal permissions, such as 660")
		}
		claim, err = home.ClaimAt(strings.TrimPrefix(path, "//"), os.FileMode(mode))
	case f.address != "":
		listener, err = net.Listen("tcp", f.address)
		return listener, func() {}, err
	case f.inherit != "":
		claim, err = h.Inherit(f.inherit)
	default:
		claim, err = h.Claim()
	}
	if err != nil {
		return nil, nil, err
	}
	return claim.Listener, claim.Release, nil
}
