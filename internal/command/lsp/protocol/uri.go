package protocol

import (
	"net/url"
	"path/filepath"
)

// A URI names a document. Editors differ in what they escape, so two that differ may name one file.
type URI string

// URIOf returns the URI of an absolute path.
func URIOf(path string) URI { return URI((&url.URL{Scheme: "file", Path: path}).String()) }

// Path returns the local file that the URI names, if it names one.
func (u URI) Path() (path string, isFile bool) {
	parsed, err := url.Parse(string(u))
	if err != nil || parsed.Scheme != "file" || parsed.Host != "" && parsed.Host != "localhost" || !filepath.IsAbs(parsed.Path) {
		return "", false
	}
	return filepath.Clean(parsed.Path), true
}
