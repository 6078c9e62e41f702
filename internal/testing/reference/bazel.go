package reference

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// condaBazels has the release that is tested of each major version.
var condaBazels = map[int]string{7: "7.7.1", 9: "9.0.0"}

// Bazel returns the conda prefix with Bazel 7 or 9: $FRONTD_BAZEL7 or $FRONTD_BAZEL9, or else where .ci/run installs it.
func Bazel(t testing.TB, major int) (prefix string) {
	t.Helper()
	version := condaBazels[major]
	prefix = os.Getenv(fmt.Sprint("FRONTD_BAZEL", major))
	if prefix == "" {
		cache, _ := os.UserCacheDir() // without one, Bazel is missing
		prefix = filepath.Join(cache, "frontd-ci", "bazel-"+version)
	}
	if _, err := os.Stat(filepath.Join(prefix, "bin", "bazel-real")); err == nil {
		return prefix
	}
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("Bazel %s is missing: micromamba create -p %s -c conda-forge bazel=%[1]s", version, prefix)
	return ""
}
