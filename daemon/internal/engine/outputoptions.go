package engine

import (
	"path"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/attached"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// takeOutputOptions reads the part of a request that its output depends on and its expansion does not.
func (j *job) takeOutputOptions(language frontends.Language, request *frontdv1.Request) (err error) {
	switch {
	case j.verb == Inspect:
		return j.takeQuestion(request)
	case j.verb == Query && language.Selectors == nil:
		return invalid("%s has no queries", language.Name)
	case j.verb == Query:
		j.outputOptions, err = unpack(request.GetSelectors(), language.Selectors)
		if err != nil {
			return invalid("the selectors are not those of %s: %v", language.Name, err)
		}
	case j.backend != "" && language.BackendOptions != nil:
		j.outputOptions, err = unpack(request.GetBackendOptions(), language.BackendOptions)
		if err != nil {
			return invalid("the backend's options are not those of %s: %v", language.Name, err)
		}
	}
	for _, file := range attached.Files(j.outputOptions) {
		if file.Content == nil {
			return invalid("%s came without its content", file.GetPath())
		}
		// These options are part of the output's key, which holds no folder.
		j.attached = append(j.attached, file.GetPath())
		file.Path = path.Base(file.GetPath())
		file.Digest = nil
	}
	return nil
}

// checkAttached holds the files in the output's options to the limit on any source.
func (j *job) checkAttached() error {
	for i, file := range attached.Files(j.outputOptions) {
		if sizeOf(file) > j.limits.Max(source.SourceBytes) {
			return j.tooLarge(source.Attached(i))
		}
	}
	return nil
}

func (j *job) tooLarge(file source.FileID) error {
	message := j.limits.Exceeded(source.SourceBytes, "the file is too large")
	return &source.Diagnostic{At: source.Position{File: file}, Message: message}
}
