package reapi

import (
	"slices"
	"strings"

	"google.golang.org/grpc/metadata"

	"github.com/frontd/frontd/daemon/internal/reapi/reapipb"
	"github.com/frontd/frontd/internal/sys/endpoint"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// toolHeader tells the cache who is calling.
const toolHeader = "build.bazel.remote.execution.v2.requestmetadata-bin"

// headers returns what every call carries.
func headers(options *frontdv1.RemoteCacheOptions, version string) (metadata.MD, error) {
	given, err := endpoint.Headers(options.GetHeaders(), options.GetHeaderFile())
	if err != nil {
		return nil, err
	}
	tool := &reapipb.RequestMetadata{Tool: &reapipb.RequestMetadata_Tool{Name: "frontd", Version: version}}
	return metadata.Join(metadata.Pairs(toolHeader, string(encode(tool))), given), nil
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
