// Package frontdv1 is frontd's gRPC API. The .proto files beside it are the reference.
package frontdv1

import (
	"crypto/sha256"
	"encoding/hex"
)

// DigestOf returns the digest of content.
func DigestOf(content []byte) *Digest {
	sum := sha256.Sum256(content)
	return &Digest{Hash: hex.EncodeToString(sum[:]), SizeBytes: int64(len(content))}
}
