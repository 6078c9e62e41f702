package compatibility

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// A help is what a command's --help lists.
type help struct {
	commands []string
	flags    []flagHelp
}

type flagHelp struct {
	name         string
	shorthand    string
	takesValue   bool
	defaultValue string
	choices      []string
}

var (
	// flagLine matches `  -o, --output path   write to this path (default "-")`.
	flagLine       = regexp.MustCompile(`(?m)^ +(?:-(\w), )?--([\w-]+)(\[=\S*\])?( \S+)?  +(.*)$`)
	defaultInUsage = regexp.MustCompile(`\(default "?(.*?)"?\)$`)
	choicesInUsage = regexp.MustCompile(`^one of (\w+(?:, \w+)*)`)
	// commandLine matches `  parse       Print a file's syntax tree`.
	commandLine = regexp.MustCompile(`(?m)^  ([a-z][\w-]*)  +[A-Z]`)
)

func (f frontd) help(t *testing.T, command []string) help {
	t.Helper()
	text := f.output(t, slices.Concat(command, []string{"--help"})...)
	var h help
	for _, match := range commandLine.FindAllStringSubmatch(text, -1) {
		h.commands = append(h.commands, match[1])
	}
	for _, match := range flagLine.FindAllStringSubmatch(text, -1) {
		flag := flagHelp{shorthand: match[1], name: match[2], takesValue: match[4] != ""}
		usage := match[5]
		if found := defaultInUsage.FindStringSubmatch(usage); found != nil {
			flag.defaultValue = found[1]
		}
		if found := choicesInUsage.FindStringSubmatch(usage); found != nil {
			flag.choices = strings.Split(found[1], ", ")
		}
		h.flags = append(h.flags, flag)
	}
	if len(h.flags) == 0 {
		t.Fatalf("the help of %q has no flags, not even --help:\n%s", command, text)
	}
	return h
}

func (h help) flag(name string) (flagHelp, bool) {
	i := slices.IndexFunc(h.flags, func(f flagHelp) bool { return f.name == name })
	if i < 0 {
		return flagHelp{}, false
	}
	return h.flags[i], true
}

// standIns take every flag with one dash too.
var standIns = []string{"tblgen", "antlr"}

// unlistedFlags are accepted and are not in any help.
var unlistedFlags = map[string][]string{
	"tblgen": {"color", "time-phases", "long-string-literals", "omit-comments"},
}

// TestCommandsAndFlags walks the release's help. Today's must list the same, and today's commands must accept it.
func TestCommandsAndFlags(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		released := release.frontd(t)
		if commands := released.help(t, nil).commands; !slices.Contains(commands, "parse") {
			t.Fatalf("the release's help was not understood: its commands are %q", commands)
		}
		compareCommand(t, released, today.frontd(t), nil)
	})
}

func compareCommand(t *testing.T, released, current frontd, command []string) {
	was := released.help(t, command)
	now := current.help(t, command)
	name := strings.Join(command, " ")

	// A command reads all its flags before it obeys --help, so that is a way to try a flag and do nothing.
	try := func(f frontd, args ...string) outcome {
		return f.run(t, slices.Concat(command, args, []string{"--help"})...)
	}
	if try(current, "--no-such-flag").Status != 2 {
		t.Errorf("frontd %s --help takes a flag that does not exist, so this test cannot tell which do", name)
	}
	flags := slices.Clone(was.flags)
	for _, unlisted := range unlistedFlags[name] {
		flags = append(flags, flagHelp{name: unlisted})
	}
	for _, flag := range flags {
		if flag.name == "native" {
			continue // it hands --help to the tool; TestNativeTool runs it
		}
		for _, args := range flag.spellings(slices.Contains(standIns, name)) {
			if o := try(current, args...); o.Status != 0 {
				t.Errorf("frontd %s refuses %q: %sThe release exits with %d.", name, args, o.Stderr, try(released, args...).Status)
			}
		}
	}

	for _, flag := range was.flags {
		listed, ok := now.flag(flag.name)
		if !ok {
			t.Errorf("frontd %s --help no longer lists --%s", name, flag.name)
			continue
		}
		if listed.defaultValue != flag.defaultValue {
			t.Errorf("the default of frontd %s --%s was %q, and is %q", name, flag.name, flag.defaultValue, listed.defaultValue)
		}
		if listed.takesValue != flag.takesValue {
			t.Errorf("frontd %s --%s has changed in whether it takes a value", name, flag.name)
		}
	}

	for _, child := range was.commands {
		if !slices.Contains(now.commands, child) {
			t.Errorf("frontd %s --help no longer lists the command %s", name, child)
			continue
		}
		compareCommand(t, released, current, append(slices.Clone(command), child))
	}
}

// sampleValues are for the flags that have no default and do not take "1".
var sampleValues = map[string]string{
	"lang":  "ir",
	"graph": "classes",
}

// values returns what the flag must accept.
func (f flagHelp) values() []string {
	switch {
	case len(f.choices) > 0:
		return f.choices
	case f.defaultValue != "":
		return []string{f.defaultValue}
	case sampleValues[f.name] != "":
		return []string{sampleValues[f.name]}
	default:
		return []string{"1"}
	}
}

// spellings returns command lines that have the flag in each of the ways that it may be written.
func (f flagHelp) spellings(oneDash bool) [][]string {
	names := []string{"--" + f.name}
	if oneDash {
		names = append(names, "-"+f.name)
	}
	if f.shorthand != "" {
		names = append(names, "-"+f.shorthand)
	}
	if !f.takesValue {
		return [][]string{names}
	}

	var all [][]string
	for _, value := range f.values() {
		args := []string{"--" + f.name + "=" + value}
		for _, name := range names {
			args = append(args, name, value)
		}
		all = append(all, args)
	}
	return all
}

// TestAction covers the command that the Bazel rules run, which no help lists.
func TestAction(t *testing.T) {
	forEachRelease(t, func(t *testing.T, release *version) {
		file := filepath.Join(t.TempDir(), "arguments")
		must(t, os.WriteFile(file, []byte("tblgen\n--dump-json\ntop.td\n"), 0o666))
		commandLines := [][]string{
			{"action", "@" + file},
			{"action", "--daemon=off", "@" + file},
			{"action", "--persistent_worker"},
			{"action", "--daemon=embedded", "--persistent_worker"},
		}
		for _, args := range commandLines {
			want := release.frontd(t).output(t, args...)
			if diff := cmp.Diff(want, today.frontd(t).output(t, args...)); diff != "" {
				t.Errorf("frontd %q (-release +today):\n%s", args, diff)
			}
		}
	})
}
