package settings

// These are the types of the flags other than sizes. Each takes what people ordinarily type, and prints what it can read back.

import (
	"errors"
	"log/slog"
	"math"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/frontd/frontd/internal/choice"
	"github.com/frontd/frontd/internal/sys/home"
)

func normalWord(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

// A duration is written as Go writes one, such as 1h30m, or as a number and a word, such as "10 min". A bare number is seconds.
type duration time.Duration

func (d *duration) Type() string   { return "duration" }
func (d *duration) String() string { return time.Duration(*d).String() }

func (d *duration) Set(text string) error {
	text = normalWord(text)
	if text == "never" || text == "off" {
		text = "0"
	}
	value, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		value, err = parseNumberAndWord(text)
	}
	if err != nil {
		return err
	}
	if value < 0 {
		return errors.New("a timeout cannot be negative")
	}
	*d = duration(value)
	return nil
}

func parseNumberAndWord(text string) (time.Duration, error) {
	number, word := cutNumber(text)
	var unit time.Duration
	switch strings.TrimSuffix(word, "s") {
	case "", "sec", "second":
		unit = time.Second
	case "min", "minute":
		unit = time.Minute
	case "hr", "hour":
		unit = time.Hour
	case "d", "day":
		unit = 24 * time.Hour
	}
	count, err := strconv.ParseFloat(number, 64)
	nanoseconds := count * float64(unit)
	if err != nil || unit == 0 || nanoseconds >= math.MaxInt64 {
		return 0, errors.New("it must be a duration, such as 90s, 30m or 2h")
	}
	return time.Duration(nanoseconds), nil
}

type boolean bool

func (b *boolean) Type() string     { return "bool" }
func (b *boolean) IsBoolFlag() bool { return true }
func (b *boolean) String() string   { return strconv.FormatBool(bool(*b)) }

func (b *boolean) Set(text string) error {
	switch normalWord(text) {
	case "1", "t", "true", "y", "yes", "on":
		*b = true
	case "0", "f", "false", "n", "no", "off":
		*b = false
	default:
		return errors.New("it must be true or false")
	}
	return nil
}

type level slog.Level

func (l *level) Type() string   { return "level" }
func (l *level) String() string { return slog.Level(*l).String() }

func (l *level) Set(text string) error {
	text = normalWord(text)
	if text == "warning" {
		text = "warn"
	}
	if (*slog.Level)(l).UnmarshalText([]byte(text)) != nil {
		return errors.New("it must be one of debug, info, warn, error")
	}
	return nil
}

// A choiceInAnyCase is a choice among words in lower case.
type choiceInAnyCase struct{ *choice.Value }

func (c choiceInAnyCase) Set(text string) error { return c.Value.Set(normalWord(text)) }

// A path may begin with ~, which no shell expands in quotes or after --flag=.
type path string

func (p *path) Type() string   { return "string" }
func (p *path) String() string { return string(*p) }

func (p *path) Set(text string) error {
	*p = path(home.ExpandTilde(text))
	return nil
}

// An address is the shared cache's. Set refuses nothing, since the error would quote any password in it.
type address string

func (a *address) Type() string   { return "string" }
func (a *address) String() string { return string(*a) }

func (a *address) Set(text string) error {
	*a = address(normalAddress(strings.TrimSpace(text)))
	return nil
}

// normalAddress takes https:// and http:// to mean gRPC, which runs over them. It leaves a URL with a path to be
// refused, since only a cache of Bazel's HTTP protocol has one.
func normalAddress(text string) string {
	if socket, ok := socketOf(text); ok && strings.HasPrefix(socket, "~") {
		return "unix:" + home.ExpandTilde(socket)
	}
	scheme, host, _ := strings.Cut(text, "://")
	host = strings.TrimSuffix(host, "/")
	if host == "" || strings.Contains(host, "/") {
		return text
	}
	switch strings.ToLower(scheme) {
	case "https", "grpcs":
		return "grpcs://" + host
	case "grpc":
		return "grpc://" + host
	case "http":
		if _, _, err := net.SplitHostPort(host); err != nil {
			host += ":80"
		}
		return "grpc://" + host
	}
	return text
}

// socketOf returns the path in unix:PATH or unix://PATH.
func socketOf(address string) (socket string, ok bool) {
	socket, ok = strings.CutPrefix(address, "unix:")
	return strings.TrimPrefix(socket, "//"), ok
}
