package singledash

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestRespelling(t *testing.T) {
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	flags.StringP("include", "I", "", "")
	flags.StringP("output", "o", "", "")
	flags.Bool("quiet", false, "")
	for commandLine, want := range map[string]string{
		"-quiet --quiet=false a": "--quiet=true --quiet=false a",
		"-Ia=b -I c -I=d":        "--include=a=b --include=c --include=d",
		"-output -quiet -":       "--output=-quiet -",
		"-o=x -- -o":             "--output=x -- -o",
		"-ox":                    "unknown option -ox",
		"-Dx":                    "unknown option -Dx",
		"a -o":                   "-o needs a value",
	} {
		args, err := respell(flags, strings.Fields(commandLine))
		got := strings.Join(args, " ")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", commandLine, got, want)
		}
	}
}
