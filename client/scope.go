package client

// A daemon at an address may not be the one that the user meant, and it chooses the names that the client looks up.
// So the client gives it only the files in the request's scope, which are of two kinds.
//
//   - A file that the request names, or that a source names which the client has supplied (mentions.go). It is looked
//     up as it would be in process, wherever ".." or a symbolic link leads. That is how Bazel's sandboxes work.
//   - Any other file that is under the working folder, an input's folder or an include folder, once links are resolved.
//
// Any other name is withheld: the client does not open it, and answers with a problem whether or not it exists.
//
// An honest daemon asks for such names too, since it guesses from earlier requests. Say that a.td includes /opt/b.td,
// and that the daemon asks for /opt/b.td before it asks for a.td. The client withholds /opt/b.td at first. The reply
// that supplies a.td then has a second answer for /opt/b.td, which replaces the first before the daemon has a use for it.
//
// If the daemon does use a withheld answer, the problem is part of its cache key, so no other request gets that result.
// The problem also shows in a diagnostic. The client then drops the result, and does the work in process.

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// withheldProblem is the Include.problem of a name that is out of scope.
const withheldProblem = "the client withholds it, since it is outside the request's folders and no source names it"

// A scope is the files that one conversation may give to a daemon at an address.
type scope struct {
	request  *Request
	mentions *mentions // nil until the daemon asks for a name
	folders  []string  // with links resolved; nil until a name needs them
	withheld []string
}

// inFolders reports whether the search for a name stays within the request's folders.
func (s *scope) inFolders(name string) bool {
	// Request.Open may take "link/.." for ".", and so reach another file than the one that is checked here.
	if s.request.Open != nil && slices.Contains(strings.Split(name, "/"), "..") {
		return false
	}
	if s.folders == nil {
		s.folders = s.request.folders()
	}
	for _, path := range s.request.search(name) {
		resolved := s.request.resolve(path)
		if !slices.ContainsFunc(s.folders, func(folder string) bool { return isUnder(folder, resolved) }) {
			return false
		}
	}
	return true
}

// folders returns the working folder, the include folders and the inputs' folders, with links resolved.
func (r *Request) folders() []string {
	folders := []string{r.resolve(".")}
	for _, dir := range r.IncludeDirs {
		folders = append(folders, r.resolve(dir))
	}
	for _, input := range r.Inputs {
		dir, _ := filepath.Split(input)
		folders = append(folders, r.resolve(dir))
	}
	return folders
}

// resolve returns the absolute path, with no link in it, that one of the request's paths leads to or would lead to.
// It returns "" if that cannot be told.
func (r *Request) resolve(path string) string {
	if !filepath.IsAbs(path) {
		path = join(r.Dir, path)
	}
	if !filepath.IsAbs(path) {
		workingDir, err := os.Getwd()
		if err != nil {
			return ""
		}
		path = join(workingDir, path)
	}
	return resolveLinks(path)
}

// resolveLinks is filepath.EvalSymlinks for an absolute path whose last elements need not exist.
func resolveLinks(path string) string {
	const maxPathBytes = 4096 // as in Linux
	if len(path) > maxPathBytes {
		return ""
	}
	resolved := "/"
	for element := range strings.SplitSeq(path, "/") {
		resolved = filepath.Join(resolved, element) // what it joins to has no link, so ".." undoes one step
		if _, err := os.Readlink(resolved); err != nil {
			continue
		}
		target, err := filepath.EvalSymlinks(resolved)
		if err != nil {
			return "" // the link dangles or loops
		}
		resolved = target
	}
	return resolved
}

// isUnder reports whether a path is a folder or is below it. Both come from resolve.
func isUnder(folder, path string) bool {
	return folder != "" && path != "" && (path == folder || strings.HasPrefix(path, join(folder, "")))
}

// check fails if a result rests on a withheld answer, or if a symbolic link would lead an output out of its folder.
func (s *scope) check(result *Result) error {
	if i := slices.IndexFunc(result.Diagnostics, citesWithheldFile); i >= 0 {
		return fmt.Errorf("the daemon needs a file that it may not have: %s", result.Diagnostics[i].GetMessage())
	}
	dir := s.request.OutputDir
	for _, output := range result.Outputs {
		if dir == "" || output.Name == "" {
			continue
		}
		path := filepath.Join(dir, output.Name)
		if !isUnder(s.request.resolve(filepath.Clean(dir)), s.request.resolve(path)) {
			return fmt.Errorf("the daemon names the output %q, which a link leads out of %s", output.Name, dir)
		}
	}
	return nil
}

func citesWithheldFile(d *frontdv1.Diagnostic) bool {
	return strings.Contains(d.GetMessage(), withheldProblem)
}
