// Command release builds a static archive of frontd for each platform, and their checksums.
// The same commit and the same Go give the same bytes. Run it in the checkout's root:
//
//	go run ./release -o dist
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A platform is GOOS_GOARCH.
type platform string

var platforms = []platform{"linux_amd64", "linux_arm64", "darwin_amd64", "darwin_arm64"}

func main() {
	log.SetFlags(0)
	dir := flag.String("o", "dist", "the `folder` to write to")
	only := flag.String("only", "", "build for this `platform` alone, such as linux_amd64")
	flag.Parse()
	if *only != "" {
		if !slices.Contains(platforms, platform(*only)) {
			log.Fatalf("-only takes one of %v", platforms)
		}
		platforms = []platform{platform(*only)}
	}
	if err := release(*dir); err != nil {
		log.Fatal(err)
	}
}

func release(dir string) error {
	module, err := os.ReadFile("MODULE.bazel")
	if err != nil {
		return fmt.Errorf("this is not the checkout's root: %w", err)
	}
	version := regexp.MustCompile(`version = "(.+)"`).FindSubmatch(module)
	if version == nil {
		return errors.New("MODULE.bazel has no version")
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, p := range platforms {
		files, err := contents(p, string(version[1]))
		if err != nil {
			return fmt.Errorf("%s: %w", p, err)
		}
		name := fmt.Sprintf("frontd-%s-%s", version[1], strings.ReplaceAll(string(p), "_", "-"))
		archive, err := files.pack(name)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name+".tar.gz"), archive, 0o666); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s.tar.gz\n", sha256.Sum256(archive), name)
	}
	fmt.Printf("%s", sums)
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums, 0o666)
}
