package protoflag_test

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/proto"

	"github.com/frontd/frontd/internal/command/protoflag"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func parse(message proto.Message, commandLine string) error {
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	protoflag.Add(flags, message)
	return flags.Parse(strings.Fields(commandLine))
}

func TestFlagsSetTheirFields(t *testing.T) {
	for _, c := range []struct {
		commandLine, firstSet string
		want                  proto.Message
	}{
		{"", "", &frontdv1.Limits{}},
		{"--max-output-bytes 0x10", "--max-output-bytes", &frontdv1.Limits{OutputBytes: 16}},
		{"-D A -DB", "--define", &frontdv1.TableGenOptions{Defines: []string{"A", "B"}}},
		{"--flatten --top=t", "--top", &frontdv1.RtlilOptions{Top: "t", Flatten: true}},
		{"--template t", "--template", &frontdv1.TableGenBackendOptions{Template: &frontdv1.Source{Path: "t"}}},
	} {
		got := c.want.ProtoReflect().New().Interface()
		if err := parse(got, c.commandLine); err != nil || !proto.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v", c.commandLine, got, err)
		}
		if first := protoflag.FirstSet(got); first != c.firstSet {
			t.Errorf("%s: the first flag is %q", c.commandLine, first)
		}
	}
}

func TestWrongValues(t *testing.T) {
	for _, c := range []struct {
		message           proto.Message
		commandLine, want string
	}{
		{&frontdv1.Limits{}, "--max-output-bytes=-1", "whole number"},
		{&frontdv1.RtlilOptions{}, "--flatten=perhaps", "true or false"},
		{&frontdv1.RtlilOptions{}, "--top=caf\xe9", "UTF-8"},
	} {
		if err := parse(c.message, c.commandLine); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v", c.commandLine, err)
		}
	}
}
