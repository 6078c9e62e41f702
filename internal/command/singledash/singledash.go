// Package singledash parses the command lines of tools whose long options take one dash or two, as LLVM's and ANTLR's do.
package singledash

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

// An UnknownError is an option that the flags do not have.
type UnknownError struct {
	Arg  string // as it was written
	Name string // without its dashes and its value
}

func (e *UnknownError) Error() string { return "unknown option " + e.Arg }

// Parse is flags.Parse for such a command line.
func Parse(flags *pflag.FlagSet, args []string) error {
	args, err := respell(flags, args)
	if err != nil {
		return err
	}
	return flags.Parse(args)
}

// respell writes every option as --name=value, which pflag cannot take for a run of one-letter flags.
func respell(flags *pflag.FlagSet, args []string) ([]string, error) {
	var respelled []string
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			return append(respelled, args[i:]...), nil
		}
		if arg == "-" || !strings.HasPrefix(arg, "-") {
			respelled = append(respelled, arg)
			continue
		}

		option := strings.TrimPrefix(arg[1:], "-")
		name, value, hasValue := strings.Cut(option, "=")
		flag := flags.Lookup(name)
		if flag == nil && len(name) == 1 {
			flag = flags.ShorthandLookup(name)
		} else if flag == nil && takesJoinedValue(name) {
			flag = flags.ShorthandLookup(name[:1])
			value = option[1:]
			hasValue = true
		}
		if flag == nil {
			return nil, &UnknownError{Arg: arg, Name: name}
		}

		if !hasValue {
			value = flag.NoOptDefVal // "true" for a switch, and "" for a flag that needs a value
		}
		if !hasValue && value == "" {
			i++
			if i == len(args) {
				return nil, fmt.Errorf("%s needs a value", arg)
			}
			value = args[i]
		}
		respelled = append(respelled, "--"+flag.Name+"="+value)
	}
	return respelled, nil
}

// takesJoinedValue reports whether an option is like -Ifolder or -DMACRO.
func takesJoinedValue(option string) bool {
	return strings.HasPrefix(option, "I") || strings.HasPrefix(option, "D")
}
