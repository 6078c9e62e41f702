// Package depfile writes the rule from which Make and Ninja learn what a command has read.
package depfile

import (
	"slices"
	"strings"
)

// Rule returns a rule of Make's with no recipe. It sorts the prerequisites, and names each once.
func Rule(targets, prerequisites []string) string {
	escaper := strings.NewReplacer(" ", `\ `, "#", `\#`, "$", "$$", "\t", "\\\t", "\n", `\n`)
	var words []string
	for _, path := range targets {
		words = append(words, escaper.Replace(path))
	}
	rule := strings.Join(words, " ") + ":"
	sorted := slices.Sorted(slices.Values(prerequisites))
	for _, path := range slices.Compact(sorted) {
		rule += " " + escaper.Replace(path)
	}
	return rule + "\n"
}
