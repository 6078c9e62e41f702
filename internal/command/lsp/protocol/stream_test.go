package protocol

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
)

// FuzzStream checks that reading ends, and that a message which was read can be written and read again.
func FuzzStream(f *testing.F) {
	f.Add("Content-Length: 14\r\n\r\n{\"method\":\"a\"}")
	f.Add("content-length:2\n\n{}junk\r\n\r\nContent-Length: 999999999999\r\n\r\n")
	f.Fuzz(func(t *testing.T, input string) {
		for in := NewStream(strings.NewReader(input), io.Discard); ; {
			m, err := in.Read()
			if _, malformed := errors.AsType[*Error](err); malformed {
				continue
			}
			if err != nil {
				return
			}
			var written bytes.Buffer
			again := NewStream(&written, &written)
			if err := again.write(m); err != nil {
				t.Fatal(err)
			}
			if got, err := again.Read(); err != nil || got.Method != m.Method {
				t.Fatalf("got %v and %v, want %v", got, err, m)
			}
		}
	})
}

func TestURIs(t *testing.T) {
	const path = "/a b/é#?%.td"
	for _, uri := range []URI{URIOf(path), "file:///a%20b/%c3%a9%23%3F%25.td", "file://localhost/a b/é%23%3F%25.td", "file:/a%20b/./é%23%3F%25.td"} {
		if got, isFile := uri.Path(); got != path || !isFile {
			t.Errorf("%s is %q", uri, got)
		}
	}
	for _, uri := range []URI{"", "untitled:a.td", "file://other/a.td", "file:a.td"} {
		if got, isFile := uri.Path(); isFile {
			t.Errorf("%s is %q", uri, got)
		}
	}
}
