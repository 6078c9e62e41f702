package settings

import (
	"io"
	"os"
	"testing"
)

func TestSizes(t *testing.T) {
	const refused = -1
	for text, want := range map[string]size{
		"0": 0, "1000": 1000, "2K": 2048, "512MiB": 512 << 20, "4G": 4 << 30,
		"2GB": 2 << 30, "2 gb": 2 << 30, "1.5G": 3 << 29, "2Gi": 2 << 30, "100B": 100,
		"": refused, "-1": refused, "1XB": refused, "1.5": refused, "G": refused, "1,5G": refused, "1TK": refused, "9000000T": refused,
	} {
		got := size(refused)
		if err := got.Set(text); got != want || (err != nil) != (want == refused) {
			t.Errorf("%q: got %d, %v", text, got, err)
		}
	}
}

func TestAFlagOverridesItsVariableAndASecretHasNone(t *testing.T) {
	t.Setenv("FRONTD_CACHE_BYTES", "1M")
	t.Setenv("FRONTD_DISK_BYTES", "2M")
	t.Setenv("FRONTD_REMOTE_CACHE", "unix:cache.sock")
	t.Setenv("FRONTD_REMOTE_HEADER", "from=variable")
	s := New()
	if err := s.Flags.Parse([]string{"--disk-bytes=3M", "--remote-header=from=flag"}); err != nil {
		t.Fatal(err)
	}
	if err := s.Export(); err != nil {
		t.Fatal(err)
	}
	bytes := os.Getenv("FRONTD_DISK_BYTES")
	header := os.Getenv("FRONTD_REMOTE_HEADER")
	if bytes != "3MiB" || header != "from=variable" {
		t.Errorf("it exported %q and %q", bytes, header)
	}
	options, err := s.Apply(io.Discard, "version", "build")
	if err != nil {
		t.Fatal(err)
	}
	headers := options.GetRemoteCache().GetHeaders()
	if options.GetCacheBytes() != 1<<20 || options.GetDiskBytes() != 3<<20 || len(headers) != 1 || headers[0] != "from=flag" {
		t.Errorf("got %v", options)
	}
}
