package reapi

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"google.golang.org/grpc/metadata"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
	"github.com/frontd/frontd/internal/sys/endpoint"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// headers returns what every call carries. Any of them may be a secret, so its errors quote none.
func headers(options *frontdv1.RemoteCacheOptions, version string) (metadata.MD, error) {
	lines := slices.Clone(options.GetHeaders())
	if path := options.GetHeaderFile(); path != "" {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		lines = slices.AppendSeq(lines, strings.Lines(strings.TrimPrefix(string(content), "\uFEFF")))
	}
	tool := &reapipb.RequestMetadata{Tool: &reapipb.RequestMetadata_Tool{Name: "frontd", Version: version}}
	all := metadata.Pairs("build.bazel.remote.execution.v2.requestmetadata-bin", string(encode(tool)))
	for i, line := range lines {
		name, value, isPair := strings.Cut(line, "=")
		name, value = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(value)
		switch {
		case name == "" && !isPair:
		case name == "" || !isPair || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-_.") != "" || !endpoint.IsHeaderValue(value):
			return nil, fmt.Errorf("header %d is not NAME=VALUE in printable ASCII", i+1)
		default:
			all.Append(name, value)
		}
	}
	return all, nil
}

// redact takes the headers' values out of a cache's error, which may repeat them.
func (c *Cache) redact(message string) string {
	for _, values := range c.headers {
		for _, value := range values {
			const shortestSecret = 6
			for word := range strings.FieldsSeq(value) {
				if len(word) >= shortestSecret {
					message = strings.ReplaceAll(message, word, "[redacted]")
				}
			}
		}
	}
	return message
}
