package reference

import (
	"os"
	"path/filepath"
	"testing"
)

// Neovim returns the path of conda-forge's nvim, where .ci/run installs it.
func Neovim(t testing.TB) string {
	t.Helper()
	const version = "0.12.2"
	cache, _ := os.UserCacheDir() // without one, Neovim is missing
	prefix := filepath.Join(cache, "frontd-ci", "nvim-"+version)
	path := filepath.Join(prefix, "bin", "nvim")
	if _, err := os.Stat(path); err == nil {
		return path
	}
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("Neovim is missing: micromamba create -p %s -c conda-forge nvim=%s", prefix, version)
	return ""
}
