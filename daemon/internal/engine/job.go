package engine

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/frontd/frontd/daemon/internal/cache"
	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/extension"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A job is a request that has been checked, apart from its files.
type job struct {
	verb     Verb
	language string
	frontend frontends.Frontend
	options  proto.Message
	// outputOptions has a query's selectors or a backend's options, if there are any.
	outputOptions proto.Message
	attached      []string                 // the client's paths of the files in it
	question      *frontdv1.EditorQuestion // of an Inspect
	limits        source.Limits
	format        frontdv1.Format
	backend       frontends.Backend // if set, it makes the result and format does not count

	treeKey       cache.Key // what a tree depends on besides its file
	optionsKey    cache.Key // and what an expansion does besides its files
	outputKindKey cache.Key // and what an output does besides its expansion and the inputs' names
	historyKey    cache.Key

	requestedLimits *frontdv1.Limits
}

// outputName says which of a unit's outputs is wanted.
func (j *job) outputName() string {
	if j.backend != "" {
		return string(j.backend)
	}
	if j.format == frontdv1.Format_FORMAT_UNSPECIFIED {
		return string(j.verb) + ", typed"
	}
	return string(j.verb) + ", " + strings.ToLower(strings.TrimPrefix(j.format.String(), "FORMAT_"))
}

func invalid(format string, args ...any) error {
	return status.Errorf(codes.InvalidArgument, format, args...)
}

func (e *Engine) newJob(verb Verb, request *frontdv1.Request) (*job, error) {
	if len(request.GetInputs()) == 0 {
		return nil, invalid("the request has no input")
	}
	frontend, err := e.frontendFor(request)
	if err != nil {
		return nil, err
	}
	language := frontend.Language()
	if len(request.GetInputs()) > 1 && (verb == Parse || !language.ManyInputs) {
		return nil, invalid("%s takes one %s file, not %d", verb, language.Name, len(request.GetInputs()))
	}

	j := &job{
		verb:            verb,
		language:        language.Name,
		frontend:        frontend,
		format:          request.GetFormat(),
		requestedLimits: request.GetLimits(),
	}
	if err := j.chooseBackend(language, frontends.Backend(request.GetEmit())); err != nil {
		return nil, err
	}
	j.limits, err = source.NewLimits(request.GetLimits())
	if err != nil {
		return nil, invalid("%v", err)
	}
	j.options, err = unpack(request.GetOptions(), language.Options)
	if err != nil {
		return nil, invalid("the options are not those of %s: %v", language.Name, err)
	}
	if err := frontend.Configure(j.options, j.backend); err != nil {
		return nil, invalid("%v", err)
	}
	if err := j.takeOutputOptions(language, request); err != nil {
		return nil, err
	}
	j.treeKey = cache.Key{}.With(e.build, language.Name, canonical(request.GetLimits()))
	j.optionsKey = j.treeKey.With(canonical(j.options))
	j.outputKindKey = cache.Key{}.With(j.outputName(), canonical(j.outputOptions))
	// Parse reads fewer files than the other verbs, so their units are not versions of each other.
	j.historyKey = cache.Key{}.With(language.Name, strconv.FormatBool(verb == Parse))
	if verb == Inspect {
		j.historyKey = cache.Key{}.With(language.Name, string(Inspect), j.question.GetEditor())
	}
	for _, input := range request.GetInputs() {
		j.historyKey = j.historyKey.With(input.GetPath())
	}
	return j, nil
}

// unpack returns a message of the model's type, which is empty if the request has none.
func unpack(packed *anypb.Any, model proto.Message) (proto.Message, error) {
	m := model.ProtoReflect().New().Interface()
	if packed == nil {
		return m, nil
	}
	return m, packed.UnmarshalTo(m)
}

// canonical encodes a message that has been decoded, which cannot fail.
func canonical(m proto.Message) string {
	encoded, _ := proto.MarshalOptions{Deterministic: true}.Marshal(m)
	return string(encoded)
}

func (e *Engine) frontendFor(request *frontdv1.Request) (frontends.Frontend, error) {
	name := request.GetLanguage()
	first := request.GetInputs()[0].GetPath()
	var known []string
	for _, frontend := range e.frontends {
		language := frontend.Language()
		if language.Name == name || name == "" && extension.IsOneOf(first, language.Extensions) {
			return frontend, nil
		}
		known = append(known, language.Name)
	}
	if name == "" {
		return nil, invalid("the extension of %q does not tell its language; name one of: %s", first, strings.Join(known, ", "))
	}
	return nil, invalid("there is no language %q; there is: %s", name, strings.Join(known, ", "))
}

func (j *job) chooseBackend(language frontends.Language, emit frontends.Backend) error {
	if j.verb == Compile {
		return j.chooseCompileBackend(language, emit)
	}
	if emit != "" {
		return invalid("only compile has a backend to choose")
	}
	_, knownFormat := frontdv1.Format_name[int32(j.format)]
	if !knownFormat || (j.verb == Parse || j.verb == Inspect) && j.format == frontdv1.Format_FORMAT_TEXT {
		return invalid("%s has no format %v", j.verb, j.format)
	}
	if j.verb == Expand && j.format == frontdv1.Format_FORMAT_TEXT {
		j.backend = language.Text
	}
	return nil
}

func (j *job) chooseCompileBackend(language frontends.Language, emit frontends.Backend) error {
	if emit == "" && language.Default == "" {
		return invalid("name what to emit; %s can emit: %s", language.Name, strings.Join(backendNames(language), ", "))
	}
	if emit != "" && !slices.Contains(language.Backends, emit) {
		return invalid("%s cannot emit %q; it can emit: %s", language.Name, emit, strings.Join(backendNames(language), ", "))
	}
	j.backend = cmp.Or(emit, language.Default)
	j.format = frontdv1.Format_FORMAT_TEXT
	return nil
}

func backendNames(language frontends.Language) []string {
	var names []string
	for _, backend := range language.Backends {
		names = append(names, string(backend))
	}
	return names
}

// Describe returns the description of each front end.
func Describe(languages []frontends.Frontend) []*frontdv1.Language {
	var described []*frontdv1.Language
	for _, frontend := range languages {
		language := frontend.Language()
		described = append(described, &frontdv1.Language{
			Name:               language.Name,
			Extensions:         language.Extensions,
			Backends:           backendNames(language),
			OptionsType:        string(proto.MessageName(language.Options)),
			BackendOptionsType: string(proto.MessageName(language.BackendOptions)),
			SelectorsType:      string(proto.MessageName(language.Selectors)),
		})
	}
	return described
}
