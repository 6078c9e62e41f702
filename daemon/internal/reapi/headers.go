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

// toolHeader tells the cache who is calling.
const toolHeader = "build.bazel.remote.execution.v2.requestmetadata-bin"

// headers returns what every call carries. Any of them may be a secret, so its errors quote none.
func headers(options *frontdv1.RemoteCacheOptions, version string) (metadata.MD, error) {
	lines := slices.Clone(options.GetHeaders())
	if path := options.GetHeaderFile(); path != "" {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		text := strings.TrimPrefix(string(content), "\uFEFF")
		lines = slices.AppendSeq(lines, strings.Lines(text))
	}
	tool := &reapipb.RequestMetadata{Tool: &reapipb.RequestMetadata_Tool{Name: "frontd", Version: version}}
	all := metadata.Pairs(toolHeader, string(encode(tool)))
	for i, line := range lines {
		if strings.TrimSpace(line) == "" {
			continue
		}
		name, value, isPair := strings.Cut(line, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		value = strings.TrimSpace(value)
		if !isPair || !isHeaderName(name) || !endpoint.IsHeaderValue(value) {
			return nil, fmt.Errorf("header %d is not NAME=VALUE in printable ASCII", i+1)
		}
		all.Append(name, value)
	}
	return all, nil
}

func isHeaderName(name string) bool {
	return name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-_.") == ""
}

// redact takes each word of the headers' values out of a cache's message, which may repeat them.
func redact(message string, headers metadata.MD) string {
	var secrets []string
	for name, values := range headers {
		if name != toolHeader {
			secrets = append(secrets, strings.Fields(strings.Join(values, " "))...)
		}
	}
	// The longest are tried first, since one secret may begin with another.
	slices.SortFunc(secrets, func(a, b string) int { return len(b) - len(a) })

	var redacted strings.Builder
	for i := 0; i < len(message); {
		found := slices.IndexFunc(secrets, func(secret string) bool { return isSecretAt(message, i, secret) })
		if found < 0 {
			redacted.WriteByte(message[i])
			i++
			continue
		}
		redacted.WriteString("[redacted]")
		i += len(secrets[found])
	}
	return redacted.String()
}

// isSecretAt finds a short secret only as a whole word. Otherwise a header such as "x-team=a" would garble every message.
func isSecretAt(message string, start int, secret string) bool {
	const shortSecretBytes = 5
	if !strings.HasPrefix(message[start:], secret) {
		return false
	}
	if len(secret) > shortSecretBytes {
		return true
	}
	return !isAlphanumericAt(message, start-1) && !isAlphanumericAt(message, start+len(secret))
}

func isAlphanumericAt(text string, i int) bool {
	if i < 0 || i >= len(text) {
		return false
	}
	c := text[i]
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
}
