package command

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/types/known/durationpb"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// settings are the flags of a daemon that its environment can set too.
type settings struct {
	flags *pflag.FlagSet

	cacheBytes, diskBytes      size
	idle, stall, remoteTimeout time.Duration
	diskCache                  string
	remote                     frontdv1.RemoteCacheOptions
	remoteTLS                  frontdv1.TlsFiles
	logFormat                  formatValue
	logLevel                   slog.Level
}

const secretFlag = "remote-header"

func newSettings() *settings {
	flags := pflag.NewFlagSet("settings", pflag.ContinueOnError)
	s := &settings{flags: flags, cacheBytes: 4 << 30, diskBytes: 4 << 30, logFormat: formatValue{"text", []string{"text", "json"}}}
	flags.SortFlags = false
	flags.Var(&s.cacheBytes, "cache-bytes", "the budget of memory, for the caches and the work under way")
	flags.DurationVar(&s.idle, "idle-timeout", 30*time.Minute, "exit after this long without a request; 0 is never, which is the default with --listen")
	flags.DurationVar(&s.stall, "stall-timeout", time.Minute, "drop a client that sends or reads nothing for this long")
	flags.StringVar(&s.diskCache, "disk-cache", "", "keep results in this `folder`, instead of the one in FRONTD_HOME")
	flags.Var(&s.diskBytes, "disk-bytes", "the bound on that folder; 0 keeps nothing on disk")
	flags.StringVar(&s.remote.Address, "remote-cache", "", "share results through the Remote Execution API cache at `grpc[s]://HOST:PORT`")
	flags.StringVar(&s.remote.Instance, "remote-instance", "", "that cache's instance `name`")
	flags.StringArrayVar(&s.remote.Headers, secretFlag, nil, "send `NAME=VALUE` with every call to it")
	flags.StringVar(&s.remote.HeaderFile, "remote-header-file", "", "send each NAME=VALUE line of this `file`, which keeps secrets off the command line")
	flags.BoolVar(&s.remote.ReadOnly, "remote-read-only", false, "never write to it")
	flags.DurationVar(&s.remoteTimeout, "remote-timeout", 2*time.Second, "the most that a lookup in it adds to a request")
	flags.StringVar(&s.remoteTLS.CaFile, "remote-tls-ca", "", "trust the authorities in this `file` for it, instead of the system's")
	flags.StringVar(&s.remoteTLS.CertFile, "remote-tls-cert", "", "show it the certificate in this `file`")
	flags.StringVar(&s.remoteTLS.KeyFile, "remote-tls-key", "", "the `file` with that certificate's key")
	flags.Var(&s.logFormat, "log-format", "text or json")
	flags.TextVar(&s.logLevel, "log-level", slog.LevelInfo, "the least `level` to log: debug, which has every request, info, warn or error")
	return s
}

func variableOf(flag *pflag.Flag) string {
	return "FRONTD_" + strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_"))
}

// export puts the flags that were given into the environment, for a daemon that this process starts.
func (s *settings) export() (err error) {
	s.flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && flag.Name != secretFlag {
			err = errors.Join(err, os.Setenv(variableOf(flag), flag.Value.String()))
		}
	})
	return err
}

// apply fills in the flags that were not given, sets the process's log up, and returns the daemon's options.
func (s *settings) apply(log io.Writer, build string) (options *frontdv1.DaemonOptions, err error) {
	s.flags.VisitAll(func(flag *pflag.Flag) {
		variable := variableOf(flag)
		if value := os.Getenv(variable); value != "" && !flag.Changed && flag.Name != secretFlag && err == nil {
			if err = s.flags.Set(flag.Name, value); err != nil {
				err = usageError("%s: %w", variable, err)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	if min(s.idle, s.stall, s.remoteTimeout) < 0 {
		return nil, usageError("a timeout cannot be negative")
	}
	if logging := (&slog.HandlerOptions{Level: s.logLevel}); s.logFormat.chosen == "json" {
		slog.SetDefault(slog.New(slog.NewJSONHandler(log, logging)))
	} else {
		slog.SetDefault(slog.New(slog.NewTextHandler(log, logging)))
	}

	options = &frontdv1.DaemonOptions{
		Version: version, Build: build, OwnsProcess: true, CacheBytes: int64(s.cacheBytes), DiskCache: s.diskCache, DiskBytes: int64(s.diskBytes),
		IdleTimeout: durationpb.New(s.idle), StallTimeout: durationpb.New(s.stall),
	}
	if s.remote.GetAddress() != "" {
		s.remote.Timeout, s.remote.Tls = durationpb.New(s.remoteTimeout), &s.remoteTLS
		options.RemoteCache = &s.remote
	}
	return options, nil
}

// A size is a number of bytes, written with or without a binary unit.
type size int64

const units = "KMGT"

func (s *size) Type() string { return "size" }

func (s *size) String() string {
	for i := len(units); i > 0; i-- {
		if unit := size(1) << (10 * i); *s > 0 && *s%unit == 0 {
			return fmt.Sprintf("%d%ciB", *s/unit, units[i-1])
		}
	}
	return strconv.FormatInt(int64(*s), 10)
}

func (s *size) Set(text string) error {
	shift := 0
	for i, unit := range units {
		for _, suffix := range []string{string(unit), string(unit) + "iB"} {
			if number, ok := strings.CutSuffix(text, suffix); ok && shift == 0 {
				text, shift = number, 10*(i+1)
			}
		}
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 0 || n > math.MaxInt64>>(shift+1) {
		return errors.New("it must be a number of bytes, such as 1048576, 512MiB or 4G")
	}
	*s = size(n << shift)
	return nil
}
