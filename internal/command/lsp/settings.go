package lsp

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/frontd/frontd/internal/command/lsp/project"
	"github.com/frontd/frontd/internal/command/protoflag"
	"github.com/frontd/frontd/internal/sys/home"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// settings come from the command line, and then from the editor. They do not change once a snapshot has them.
type settings struct {
	project.Settings
	options map[string]proto.Message // by language
	limits  *frontdv1.Limits
}

func addFlags(flags *pflag.FlagSet, languages []*frontdv1.Language) *settings {
	s := &settings{options: map[string]proto.Message{}, limits: &frontdv1.Limits{}}
	flags.StringArrayVar(&s.TopFiles, "top-file", nil, "check this `file` for each open file that it includes")
	flags.StringArrayVarP(&s.IncludeDirs, "include-dir", "I", nil, "search this `folder` for includes, before those that are found")
	flags.StringVar(&s.CompileCommands, "compile-commands", "", "the tablegen_compile_commands.yml `file` to go by")
	for _, language := range languages {
		// The front end is linked into this binary, and so is the message that it names.
		if options, err := protoregistry.GlobalTypes.FindMessageByName(protoreflect.FullName(language.GetOptionsType())); err == nil {
			s.options[language.GetName()] = options.New().Interface()
			protoflag.Add(flags, s.options[language.GetName()])
		}
	}
	protoflag.Add(flags, s.limits)
	// Some editors add this to every server's command line.
	flags.Bool("stdio", true, "")
	flags.Lookup("stdio").Hidden = true
	return s
}

// editorSettings are the settings as an editor sends them, either as they stand or under the key "frontd".
type editorSettings struct {
	Frontd *editorSettings `json:"frontd"`

	TopFiles        []string                   `json:"topFiles"`
	IncludeDirs     []string                   `json:"includeDirs"`
	CompileCommands string                     `json:"compileCommands"`
	Options         map[string]json.RawMessage `json:"options"`
	Limits          json.RawMessage            `json:"limits"`
}

// with returns the settings with an editor's laid over them.
func (s *settings) with(encoded json.RawMessage) (*settings, error) {
	if !bytes.HasPrefix(encoded, []byte("{")) {
		return s, nil // an editor that has none sends nothing, null, or Lua's empty table as a list
	}
	var given editorSettings
	if err := json.Unmarshal(encoded, &given); err != nil {
		return nil, err
	}
	if given.Frontd != nil {
		given = *given.Frontd
	}
	merged := &settings{Settings: s.Settings, options: maps.Clone(s.options), limits: proto.CloneOf(s.limits)}
	merged.TopFiles = slices.Concat(given.TopFiles, s.TopFiles)
	merged.IncludeDirs = slices.Concat(given.IncludeDirs, s.IncludeDirs)
	if given.CompileCommands != "" {
		merged.CompileCommands = given.CompileCommands
	}
	for language, options := range given.Options {
		if s.options[language] == nil {
			return nil, fmt.Errorf("options: there is no language %q", language)
		}
		merged.options[language] = proto.Clone(s.options[language])
		if err := mergeJSON(merged.options[language], options); err != nil {
			return nil, fmt.Errorf("options.%s: %w", language, err)
		}
	}
	if err := mergeJSON(merged.limits, given.Limits); err != nil {
		return nil, fmt.Errorf("limits: %w", err)
	}
	return merged, nil
}

func mergeJSON(into proto.Message, encoded json.RawMessage) error {
	if encoded == nil {
		return nil
	}
	given := into.ProtoReflect().New().Interface()
	if err := protojson.Unmarshal(encoded, given); err != nil {
		return err
	}
	proto.Merge(into, given)
	return nil
}

// forProjects returns the settings of the search, with real paths. A relative one starts at the first of the editor's folders.
func (s *settings) forProjects(folders []string) project.Settings {
	locate := func(path string) string {
		path = home.ExpandTilde(path)
		if len(folders) > 0 && !filepath.IsAbs(path) {
			path = filepath.Join(folders[0], path)
		}
		return project.RealPath(path)
	}
	locateAll := func(paths []string) (located []string) {
		for _, path := range paths {
			located = append(located, locate(path))
		}
		return located
	}
	located := project.Settings{Folders: locateAll(folders), TopFiles: locateAll(s.TopFiles), IncludeDirs: locateAll(s.IncludeDirs)}
	if s.CompileCommands != "" {
		located.CompileCommands = locate(s.CompileCommands)
	}
	return located
}
