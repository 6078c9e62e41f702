package rtlil_test

import (
	"compress/gzip"
	"strings"
	"testing"

	"github.com/frontd/frontd/internal/testing/frontdtest"
	pb "github.com/frontd/frontd/proto/frontd/v1"
)

func compress(t testing.TB, text string) string {
	var compressed strings.Builder
	writer := gzip.NewWriter(&compressed)
	if _, err := writer.Write([]byte(text)); err != nil {
		t.Fatal(err)
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return compressed.String()
}

func TestCompressedFiles(t *testing.T) {
	text := frontdtest.ReadFile(t, testdata+"/syntax.il")
	want := emit(t, text, nil, "rtlil")
	inTwoMembers := compress(t, text[:100]) + compress(t, text[100:])
	for _, content := range []string{compress(t, text), inTwoMembers} {
		r := request(content, nil)
		r.Limits = &pb.Limits{SourceBytes: uint64(len(text))}
		if result := run(t, r, "rtlil"); frontdtest.Output(result) != want {
			t.Errorf("got %s%s", frontdtest.Describe(result), frontdtest.Output(result))
		}
	}
}

func TestBadCompressedFiles(t *testing.T) {
	whole := compress(t, "module \\m\nend\n")
	for want, content := range map[string]string{
		"--max-source-bytes":               compress(t, strings.Repeat("\n", 1001)),
		"the compressed file is cut short": whole[:len(whole)-9],
		"file is cut short":                whole[:2],
		"the compressed file is damaged":   whole[:len(whole)-8] + "12345678",
		"main.il:2:1:":                     compress(t, "module \\m\nwir\nend\n"),
	} {
		r := request(content, nil)
		r.Limits = &pb.Limits{SourceBytes: 1000}
		if result := run(t, r, "rtlil"); result.OK || !strings.Contains(frontdtest.Describe(result), want) {
			t.Errorf("want %q, got:\n%s", want, frontdtest.Describe(result))
		}
	}
}
