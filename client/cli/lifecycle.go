package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/client/internal/home"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (inv *invocation) serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the daemon in the foreground",
		Long: `Run the daemon in the foreground. The first client starts one by itself, so this is seldom needed.

FRONTD_CACHE_BYTES and FRONTD_IDLE_TIMEOUT give the flags' defaults, also to a daemon that a client starts.`,
		Args: cobra.NoArgs,
	}
	flags := cmd.Flags()
	address := flags.String("listen", "", "listen on `address`, unix:PATH or a loopback HOST:PORT, instead of this user's socket")
	cacheBytes := flags.Int64("cache-bytes", 4<<30, "keep at most this many `bytes` in the caches")
	idle := flags.Duration("idle-timeout", 30*time.Minute, "exit after this long without a request; 0 is never")
	inherit := flags.String(home.InheritFlag, "", "")
	flags.Lookup(home.InheritFlag).Hidden = true

	cmd.RunE = classified(func(cmd *cobra.Command, _ []string) error {
		if err := defaultsFromEnvironment(flags, "cache-bytes", "idle-timeout"); err != nil {
			return err
		}
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		h, err := home.For("", inv.executable)
		if err != nil {
			return err
		}
		listener, release, err := listen(h, *address, *inherit)
		if err != nil {
			return err
		}
		defer release()
		return inv.daemon.Serve(ctx, listener, &frontdv1.DaemonOptions{
			Version: version, Build: h.Build, CacheBytes: *cacheBytes, IdleTimeout: durationpb.New(*idle),
		})
	})
	return cmd
}

// defaultsFromEnvironment sets each flag that was not given from its variable: FRONTD_IDLE_TIMEOUT for --idle-timeout.
func defaultsFromEnvironment(flags *pflag.FlagSet, names ...string) error {
	for _, name := range names {
		variable := "FRONTD_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		if value := os.Getenv(variable); value != "" && !flags.Changed(name) {
			if err := flags.Set(name, value); err != nil {
				return usageError("%s: %w", variable, err)
			}
		}
	}
	return nil
}

func listen(h *home.Home, address, inherit string) (listener net.Listener, release func(), err error) {
	if address != "" {
		listener, err = listenAt(address)
		return listener, func() {}, err
	}
	var claim *home.Claim
	if inherit != "" {
		claim, err = h.Inherit(inherit)
	} else {
		claim, err = h.Claim()
	}
	if err != nil {
		return nil, nil, err
	}
	return claim.Listener, claim.Release, nil
}

func listenAt(address string) (net.Listener, error) {
	if path, ok := strings.CutPrefix(address, "unix:"); ok {
		// Only this user may open it. Nothing else in the process makes files meanwhile.
		defer syscall.Umask(syscall.Umask(0o177))
		return net.Listen("unix", strings.TrimPrefix(path, "//"))
	}
	host, _, err := net.SplitHostPort(address)
	if ip, _ := netip.ParseAddr(host); err != nil || host != "localhost" && !ip.IsLoopback() {
		return nil, usageError("--listen %s is neither unix:PATH nor a loopback HOST:PORT; the daemon has no TLS", address)
	}
	return net.Listen("tcp", address)
}

func (inv *invocation) stopCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "stop",
		Short: "Stop the daemon, once its requests are done",
		Args:  cobra.NoArgs,
		RunE: classified(func(cmd *cobra.Command, _ []string) error {
			ctx, cancel := context.WithTimeout(cmd.Context(), time.Minute)
			defer cancel()
			err := inv.client.Stop(ctx)
			if errors.Is(err, client.ErrNoDaemon) {
				_, err = fmt.Fprintf(inv.stderr, "frontd: %v\n", err)
			}
			return err
		}),
	}
}

func (inv *invocation) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version and the identity of this build",
		Args:  cobra.NoArgs,
		RunE:  classified(func(*cobra.Command, []string) error { return inv.printVersion() }),
	}
}

func (inv *invocation) printVersion() error {
	build, err := home.BuildID(inv.executable)
	if err == nil {
		_, err = fmt.Fprintf(inv.stdout, "frontd %s (build %s)\n", version, build)
	}
	return err
}
