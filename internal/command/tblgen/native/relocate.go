package native

// This file lets a result serve a checkout at another path. No key has the absolute folders of the command line in it,
// so whatever a result shows of them has to be put right, or else must keep the result where it is:
//
//   - A depfile in the form that LLVM's tools write is made anew, since it is sorted by path.
//   - The whole path of a source, as in "/src/Ops.td:12", is replaced by that source's path here.
//   - Any other trace of a folder, such as "/build" or "SRC_POND_OPS_TD", pins the result to this place.

import (
	"bytes"
	"iter"
	"path/filepath"
	"slices"
	"strings"
)

// A relocation says how to make a result right for another place.
type relocation struct {
	// hasRule says that the depfile is the rule for the sources that have the listed labels.
	hasRule bool
	listed  []string
	// shown has the path of each source whose path the result shows, by its label.
	shown map[string]string
}

// planRelocation reports too whether the result can be relocated at all.
func (s *jobState) planRelocation(r *result) (plan relocation, canMove bool) {
	plan.listed, plan.hasRule = s.readRule(r.depfile)
	plan.shown = map[string]string{}
	canMove = true
	var paths []string
	for _, f := range s.sources.list {
		if f.dir != "" {
			paths = append(paths, f.path)
		}
	}
	folders := s.folders()
	for _, text := range r.texts() {
		rest := replacePaths(text, paths, func(path string, after []byte) string {
			plan.shown[s.sources.labelOf(path)] = path
			isPadded := bytes.HasPrefix(after, []byte("  "))
			canMove = canMove && !isPadded
			return "?"
		})
		canMove = canMove && !showsFolder(rest, folders) && !s.sources.showsPartOfPath(rest)
	}
	if !plan.hasRule && len(r.depfile) > 0 {
		canMove = false
	}
	// A path that a source spells out would be the same in the other checkout.
	for _, path := range plan.shown {
		spellsOut := func(f *source) bool { return bytes.Contains(f.data, []byte(path)) }
		canMove = canMove && !slices.ContainsFunc(s.sources.list, spellsOut)
	}
	return plan, canMove
}

// relocate makes a result right for this place. It fails if a source that the result names is not among this job's.
func (s *jobState) relocate(r *result, plan relocation) error {
	if plan.hasRule {
		paths := make([]string, len(plan.listed))
		for i, label := range plan.listed {
			f := s.sources.byLabel[label]
			if f == nil {
				return errNoResult
			}
			paths[i] = f.path
		}
		r.depfile = s.rule(paths)
	}

	var oldPaths []string
	newPaths := map[string]string{}
	hasMoved := false
	for label, old := range plan.shown {
		f := s.sources.byLabel[label]
		if f == nil || !filepath.IsAbs(old) {
			return errNoResult
		}
		oldPaths = append(oldPaths, old)
		newPaths[old] = f.path
		hasMoved = hasMoved || f.path != old
	}
	if !hasMoved {
		return nil
	}
	move := func(text []byte) []byte {
		return replacePaths(text, oldPaths, func(old string, _ []byte) string { return newPaths[old] })
	}
	r.stdout = move(r.stdout)
	r.stderr = move(r.stderr)
	for i := range r.files {
		r.files[i].content = move(r.files[i].content)
	}
	return nil
}

// rule returns the depfile that LLVM's tools write for some includes.
func (c *commandLine) rule(paths []string) []byte {
	words := append([]string{c.output.path + ":"}, slices.Sorted(slices.Values(paths))...)
	return []byte(strings.Join(words, " ") + "\n")
}

// readRule returns the labels of the sources that a depfile lists, if it is exactly the rule for them.
func (s *jobState) readRule(depfile []byte) (labels []string, isRule bool) {
	words := strings.ReplaceAll(string(depfile), "\n", " ")
	var paths []string
	for _, f := range s.sources.list {
		if strings.Contains(words, " "+f.path+" ") {
			labels = append(labels, f.label)
			paths = append(paths, f.path)
		}
	}
	return labels, bytes.Equal(depfile, s.rule(paths))
}

// listsUnknownFile reports whether a depfile may list a file that is not among the sources.
func (s *jobState) listsUnknownFile(depfile []byte) bool {
	if _, isRule := s.readRule(depfile); isRule {
		return false
	}
	_, prerequisites, _ := strings.Cut(string(depfile), ":")
	return slices.ContainsFunc(strings.Fields(prerequisites), func(path string) bool {
		return s.sources.byPath[strings.ReplaceAll(path, "//", "/")] == nil
	})
}

// escapable lists, for each path of the command line, the characters in it that a tool might escape.
// A result says nothing of how a tool writes those unless it was made with them.
func (c *commandLine) escapable() []string {
	var all []string
	for _, path := range slices.Concat([]string{c.input, c.output.path}, c.includeDirs) {
		found := ""
		for _, special := range " \t\n\"#$\\" {
			if strings.ContainsRune(path, special) {
				found += string(special)
			}
		}
		all = append(all, found)
	}
	return all
}

// slashes yields the position of each slash that a name may follow, which leaves out those that begin comments.
func slashes(text []byte) iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := 0; ; at++ {
			i := bytes.IndexByte(text[at:], '/')
			if i < 0 || at+i+1 == len(text) {
				return
			}
			at += i
			if next := text[at+1]; next > ' ' && next != '/' && next != '*' && !yield(at) {
				return
			}
		}
	}
}

// replacePaths replaces each of some absolute paths wherever it stands whole. After is the text that follows it.
func replacePaths(text []byte, paths []string, replacement func(path string, after []byte) string) []byte {
	if len(paths) == 0 {
		return text
	}
	var replaced []byte
	done := 0
	for at := range slashes(text) {
		if at < done || at > 0 && isPathByte(text[at-1]) {
			continue
		}
		for _, path := range paths {
			end := at + len(path)
			if hasPrefix(text[at:], path) && (end == len(text) || !isPathByte(text[end])) {
				replaced = append(replaced, text[done:at]...)
				replaced = append(replaced, replacement(path, text[end:])...)
				done = end
				break
			}
		}
	}
	if done == 0 {
		return text
	}
	return append(replaced, text[done:]...)
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}

func isWordByte(c byte) bool { return isLetter(rune(c)) || isDigit(rune(c)) || c >= 0x80 }
func isPathByte(c byte) bool { return isWordByte(c) || strings.IndexByte("/._-", c) >= 0 }

// showsPartOfPath reports whether a text has more of a source's path than its label does, such as "pond/Ops.td".
func (set *sourceSet) showsPartOfPath(text []byte) bool {
	for at := range slashes(text) {
		for _, f := range set.list {
			if f.dir != "" && hasPrefix(text[at+1:], f.path[len(f.dir):]) && bytes.HasSuffix(text[:at], []byte(filepath.Base(f.dir))) {
				return true
			}
		}
	}
	return false
}

// folders lists the folders that the tool knows of and no key has, as they are given and with links resolved.
func (s *jobState) folders() []string {
	folders := []string{s.host.Getwd()}
	given := slices.Clone(s.includeDirs)
	for _, path := range []string{s.Tool, s.input, s.output.path, s.depfile.path} {
		given = append(given, filepath.Dir(path))
	}
	for _, dir := range given {
		if !filepath.IsAbs(dir) {
			continue
		}
		folders = append(folders, dir)
		if resolved, err := filepath.EvalSymlinks(dir); err == nil {
			folders = append(folders, resolved)
		}
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}

// showsFolder reports whether a text has the words of a folder's path, in any case and with any marks between them.
func showsFolder(text []byte, folders []string) bool {
	// Most folders begin alike, so a few passes over a long output find them all.
	byStart := map[string][][]string{}
	for _, folder := range folders {
		words := strings.FieldsFunc(folder, func(c rune) bool { return c < 0x80 && !isWordByte(byte(c)) })
		if len(words) == 0 {
			return true // there is no telling
		}
		starts := []string{words[0], strings.ToLower(words[0]), strings.ToUpper(words[0])}
		if len(words) == 1 {
			starts = []string{"/" + words[0], "_" + strings.ToUpper(words[0])} // the word alone would be anywhere
		}
		for _, start := range slices.Compact(starts) {
			byStart[start] = append(byStart[start], words[1:])
		}
	}
	for start, continuations := range byStart {
		for rest := text; ; {
			_, after, found := bytes.Cut(rest, []byte(start))
			if !found {
				break
			}
			if slices.ContainsFunc(continuations, func(words []string) bool { return continuesWith(after, words) }) {
				return true
			}
			rest = after
		}
	}
	return false
}

// continuesWith reports whether a text is the end of a word, and then has some words with only marks between them.
func continuesWith(text []byte, words []string) bool {
	for _, word := range words {
		for len(text) > 0 && !isWordByte(text[0]) {
			text = text[1:]
		}
		if len(text) < len(word) || !strings.EqualFold(string(text[:len(word)]), word) {
			return false
		}
		text = text[len(word):]
	}
	return len(text) == 0 || !isWordByte(text[0])
}
