package engine

import (
	"path"

	"github.com/frontd/frontd/frontends"
	"github.com/frontd/frontd/frontends/source"
	"github.com/frontd/frontd/internal/attached"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// takeQuestion reads the part of a request that its output depends on and its expansion does not.
func (j *job) takeQuestion(language frontends.Language, request *frontdv1.Request) (err error) {
	switch {
	case j.verb == Query && language.Selectors == nil:
		return invalid("%s has no queries", language.Name)
	case j.verb == Query:
		if j.question, err = unpack(request.GetSelectors(), language.Selectors); err != nil {
			return invalid("the selectors are not those of %s: %v", language.Name, err)
		}
	case j.backend != "" && language.BackendOptions != nil:
		if j.question, err = unpack(request.GetBackendOptions(), language.BackendOptions); err != nil {
			return invalid("the backend's options are not those of %s: %v", language.Name, err)
		}
	}
	for _, file := range attached.Files(j.question) {
		if file.Content == nil {
			return invalid("%s came without its content", file.GetPath())
		}
		// The question is part of the output's key, which holds no folder.
		j.attached = append(j.attached, file.GetPath())
		file.Path, file.Digest = path.Base(file.GetPath()), nil
	}
	return nil
}

// checkAttached holds the question's files to the limit on any source.
func (j *job) checkAttached() error {
	for i, file := range attached.Files(j.question) {
		if sizeOf(file) > j.limits.Max(source.SourceBytes) {
			return j.tooLarge(source.Attached(i))
		}
	}
	return nil
}

func (j *job) tooLarge(file source.FileID) error {
	return &source.Diagnostic{At: source.Position{File: file}, Message: j.limits.Exceeded(source.SourceBytes, "the file is too large")}
}
