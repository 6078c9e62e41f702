package home

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"os/exec"

	"github.com/frontd/frontd/internal/sys/place"
)

// BuildID identifies the build of an executable. If the linker left no ID in it, all of it is hashed.
func BuildID(executable string) (string, error) {
	executable, err := exec.LookPath(executable)
	if err != nil {
		return "", err
	}
	if build, err := place.Build(executable); err != nil || build != "" {
		return build, err
	}
	f, err := os.Open(executable)
	if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, f); err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)[:8]), nil
}
