// Package settings has the flags of a daemon that its environment can set too, such as --cache-bytes and FRONTD_CACHE_BYTES.
package settings

import (
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/frontd/frontd/internal/choice"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// Settings are those flags and their values.
type Settings struct {
	Flags *pflag.FlagSet

	cacheBytes, diskBytes                    size
	idleTimeout, stallTimeout, remoteTimeout duration
	diskCache                                string
	remote                                   frontdv1.RemoteCacheOptions
	remoteTLS                                frontdv1.TlsFiles
	logFormat                                *choice.Value
	logLevel                                 level

	fromVariable map[string]bool // by the flag's name
}

// secretFlag has no variable, since its value may be a secret.
const secretFlag = "remote-header"

// New returns the defaults.
func New() *Settings {
	flags := pflag.NewFlagSet("settings", pflag.ContinueOnError)
	flags.SortFlags = false
	s := &Settings{
		Flags:         flags,
		cacheBytes:    maxDefaultBudget,
		diskBytes:     4 << 30,
		idleTimeout:   duration(30 * time.Minute),
		stallTimeout:  duration(time.Minute),
		remoteTimeout: duration(2 * time.Second),
		fromVariable:  map[string]bool{},
		logLevel:      level(slog.LevelInfo),
		logFormat:     choice.Of("text", "json"),
	}
	flags.Var(&s.cacheBytes, "cache-bytes",
		"the budget of memory, for the caches and the work under way; the default is less under a cgroup's limit or GOMEMLIMIT")
	flags.Var(&s.idleTimeout, "idle-timeout", "exit after this long without a request; 0 is never, which is the default with --listen")
	flags.Var(&s.stallTimeout, "stall-timeout", "drop a client that sends or reads nothing for this long")
	flags.Var((*path)(&s.diskCache), "disk-cache", "keep results in this `folder`, instead of the one in FRONTD_HOME")
	flags.Var(&s.diskBytes, "disk-bytes", "the bound on that folder; 0 keeps nothing on disk")
	flags.Var((*address)(&s.remote.Address), "remote-cache", "share results through the Remote Execution API cache at `grpc[s]://HOST:PORT`")
	flags.StringVar(&s.remote.Instance, "remote-instance", "", "that cache's instance `name`")
	flags.StringArrayVar(&s.remote.Headers, secretFlag, nil, "send `NAME=VALUE` with every call to it")
	flags.Var((*path)(&s.remote.HeaderFile), "remote-header-file",
		"send each NAME=VALUE line of this `file`, which keeps secrets off the command line")
	flags.Var((*boolean)(&s.remote.ReadOnly), "remote-read-only", "never write to it")
	flags.Lookup("remote-read-only").NoOptDefVal = "true"
	flags.Var(&s.remoteTimeout, "remote-timeout",
		"how long to wait for an answer from the shared cache; a download that is making progress may go on while it is cheaper than computing")
	flags.Var((*path)(&s.remoteTLS.CaFile), "remote-tls-ca", "trust the authorities in this `file` for it, instead of the system's")
	flags.Var((*path)(&s.remoteTLS.CertFile), "remote-tls-cert", "show it the certificate in this `file`")
	flags.Var((*path)(&s.remoteTLS.KeyFile), "remote-tls-key", "the `file` with that certificate's key")
	flags.Var(choiceInAnyCase{s.logFormat}, "log-format", "text or json")
	flags.Var(&s.logLevel, "log-level", "the least `level` to log: debug, which has every request, info, warn or error")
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

func variableOf(flag string) string {
	return "FRONTD_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// nameOf names a setting as the user gave it: as a flag, or else as a variable.
func (s *Settings) nameOf(flag string) string {
	if s.Flags.Changed(flag) && !s.fromVariable[flag] {
		return "--" + flag
	}
	return variableOf(flag)
}

// wrong flattens the cause, since a PathError would pass for an unreadable input.
func (s *Settings) wrong(flag string, cause error) error {
	return fmt.Errorf("%s: %s", s.nameOf(flag), cause.Error())
}

// readVariables fills in the flags that were not given.
func (s *Settings) readVariables() error {
	for _, flag := range s.withVariables() {
		value := os.Getenv(variableOf(flag.Name))
		if flag.Changed || value == "" {
			continue
		}
		if err := flag.Value.Set(value); err != nil {
			return s.wrong(flag.Name, fmt.Errorf("%q is not valid: %w", value, err))
		}
		flag.Changed = true
		s.fromVariable[flag.Name] = true
	}
	return nil
}

// Export puts the flags that were given into the environment, for a daemon that this process starts.
func (s *Settings) Export() error {
	for _, flag := range s.withVariables() {
		if !flag.Changed {
			continue
		}
		if err := os.Setenv(variableOf(flag.Name), flag.Value.String()); err != nil {
			return err
		}
	}
	return nil
}

// ClearVariables takes the settings out of the environment, so that only the flags and the defaults count.
func (s *Settings) ClearVariables() error {
	for _, flag := range s.withVariables() {
		if err := os.Unsetenv(variableOf(flag.Name)); err != nil {
			return err
		}
	}
	return nil
}

// Apply fills in the flags that were not given from their variables, sets the process's log up, and returns the daemon's options.
func (s *Settings) Apply(log io.Writer, version, build string) (*frontdv1.DaemonOptions, error) {
	if err := s.readVariables(); err != nil {
		return nil, err
	}
	if !s.Flags.Changed("cache-bytes") {
		s.cacheBytes = defaultBudget()
	}
	slog.SetDefault(slog.New(s.logHandler(log)))

	options := &frontdv1.DaemonOptions{
		Version:      version,
		Build:        build,
		OwnsProcess:  true,
		CacheBytes:   int64(s.cacheBytes),
		DiskCache:    s.diskCache,
		DiskBytes:    int64(s.diskBytes),
		IdleTimeout:  durationpb.New(time.Duration(s.idleTimeout)),
		StallTimeout: durationpb.New(time.Duration(s.stallTimeout)),
	}
	if s.remote.GetAddress() != "" {
		s.remote.Timeout = durationpb.New(time.Duration(s.remoteTimeout))
		s.remote.Tls = &s.remoteTLS
		options.RemoteCache = &s.remote
	}
	return options, nil
}

func (s *Settings) logHandler(log io.Writer) slog.Handler {
	options := &slog.HandlerOptions{Level: slog.Level(s.logLevel)}
	if s.logFormat.Chosen == "json" {
		return slog.NewJSONHandler(log, options)
	}
	return slog.NewTextHandler(log, options)
}
