// Package settings has the flags of a daemon that its environment can set too, such as --cache-bytes and FRONTD_CACHE_BYTES.
package settings

import (
	"io"
	"log/slog"
	"os"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/internal/command/choice"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Settings are those flags and their values.
type Settings struct {
	Flags *pflag.FlagSet

	cacheBytes, diskBytes                    size
	idleTimeout, stallTimeout, remoteTimeout time.Duration
	diskCache                                string
	remote                                   frontdv1.RemoteCacheOptions
	remoteTLS                                frontdv1.TlsFiles
	logFormat                                *choice.Value
	logLevel                                 slog.Level
}

// secretFlag has no variable, since its value may be a secret.
const secretFlag = "remote-header"

// New returns the defaults.
func New() *Settings {
	flags := pflag.NewFlagSet("settings", pflag.ContinueOnError)
	flags.SortFlags = false
	s := &Settings{
		Flags:      flags,
		cacheBytes: 4 << 30,
		diskBytes:  4 << 30,
		logFormat:  choice.Of("text", "json"),
	}
	flags.Var(&s.cacheBytes, "cache-bytes", "the budget of memory, for the caches and the work under way")
	flags.DurationVar(&s.idleTimeout, "idle-timeout", 30*time.Minute,
		"exit after this long without a request; 0 is never, which is the default with --listen")
	flags.DurationVar(&s.stallTimeout, "stall-timeout", time.Minute, "drop a client that sends or reads nothing for this long")
	flags.StringVar(&s.diskCache, "disk-cache", "", "keep results in this `folder`, instead of the one in FRONTD_HOME")
	flags.Var(&s.diskBytes, "disk-bytes", "the bound on that folder; 0 keeps nothing on disk")
	flags.StringVar(&s.remote.Address, "remote-cache", "", "share results through the Remote Execution API cache at `grpc[s]://HOST:PORT`")
	flags.StringVar(&s.remote.Instance, "remote-instance", "", "that cache's instance `name`")
	flags.StringArrayVar(&s.remote.Headers, secretFlag, nil, "send `NAME=VALUE` with every call to it")
	flags.StringVar(&s.remote.HeaderFile, "remote-header-file", "",
		"send each NAME=VALUE line of this `file`, which keeps secrets off the command line")
	flags.BoolVar(&s.remote.ReadOnly, "remote-read-only", false, "never write to it")
	flags.DurationVar(&s.remoteTimeout, "remote-timeout", 2*time.Second, "the most that a lookup in it adds to a request")
	flags.StringVar(&s.remoteTLS.CaFile, "remote-tls-ca", "", "trust the authorities in this `file` for it, instead of the system's")
	flags.StringVar(&s.remoteTLS.CertFile, "remote-tls-cert", "", "show it the certificate in this `file`")
	flags.StringVar(&s.remoteTLS.KeyFile, "remote-tls-key", "", "the `file` with that certificate's key")
	flags.Var(s.logFormat, "log-format", "text or json")
	flags.TextVar(&s.logLevel, "log-level", slog.LevelInfo, "the least `level` to log: debug, which has every request, info, warn or error")
	return s
}

// withVariables lists the flags that have a variable.
func (s *Settings) withVariables() []*pflag.Flag {
	var flags []*pflag.Flag
	s.Flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Name != secretFlag {
			flags = append(flags, flag)
		}
	})
	return flags
}

func variableOf(flag *pflag.Flag) string {
	return "FRONTD_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
}

// Export puts the flags that were given into the environment, for a daemon that this process starts.
func (s *Settings) Export() error {
	for _, flag := range s.withVariables() {
		if !flag.Changed {
			continue
		}
		if err := os.Setenv(variableOf(flag), flag.Value.String()); err != nil {
			return err
		}
	}
	return nil
}

// Apply fills in the flags that were not given from their variables, sets the process's log up, and returns the daemon's options.
func (s *Settings) Apply(log io.Writer, build string) (*frontdv1.DaemonOptions, error) {
	for _, flag := range s.withVariables() {
		value := os.Getenv(variableOf(flag))
		if flag.Changed || value == "" {
			continue
		}
		if err := s.Flags.Set(flag.Name, value); err != nil {
			return nil, exit.Usagef("%s: %w", variableOf(flag), err)
		}
	}
	if min(s.idleTimeout, s.stallTimeout, s.remoteTimeout) < 0 {
		return nil, exit.Usagef("a timeout cannot be negative")
	}
	slog.SetDefault(slog.New(s.logHandler(log)))

	options := &frontdv1.DaemonOptions{
		Version:      env.Version,
		Build:        build,
		OwnsProcess:  true,
		CacheBytes:   int64(s.cacheBytes),
		DiskCache:    s.diskCache,
		DiskBytes:    int64(s.diskBytes),
		IdleTimeout:  durationpb.New(s.idleTimeout),
		StallTimeout: durationpb.New(s.stallTimeout),
	}
	if s.remote.GetAddress() != "" {
		s.remote.Timeout = durationpb.New(s.remoteTimeout)
		s.remote.Tls = &s.remoteTLS
		options.RemoteCache = &s.remote
	}
	return options, nil
}

func (s *Settings) logHandler(log io.Writer) slog.Handler {
	options := &slog.HandlerOptions{Level: s.logLevel}
	if s.logFormat.Chosen == "json" {
		return slog.NewJSONHandler(log, options)
	}
	return slog.NewTextHandler(log, options)
}
