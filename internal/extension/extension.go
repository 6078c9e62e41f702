// Package extension tells a file's language by its name.
package extension

import (
	"slices"
	"strings"
)

// IsOneOf reports whether a path ends in one of the extensions, which may have two parts, as ".il.gz" has.
func IsOneOf(path string, extensions []string) bool {
	return slices.ContainsFunc(extensions, func(extension string) bool { return strings.HasSuffix(path, extension) })
}
