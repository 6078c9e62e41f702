package home

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"os/exec"
)

// BuildID identifies the build of an executable.
//
// The Go linker puts a hash of the binary near its start, which saves every
// client reading the whole file. Without one, as under rules_go, all of it is hashed.
func BuildID(executable string) (string, error) {
	executable, err := exec.LookPath(executable)
	if err != nil {
		return "", err
	}
	f, err := os.Open(executable)
	if err != nil {
		return "", err
	}
	defer f.Close()
	head := make([]byte, 32<<10)
	n, err := io.ReadFull(f, head)
	if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
		return "", err
	}
	hash := sha256.New()
	if id := linkerID(head[:n]); id != nil {
		hash.Write(id)
	} else if _, err := io.Copy(hash, io.MultiReader(bytes.NewReader(head[:n]), f)); err != nil {
		return "", err
	}
	return hex.EncodeToString(hash.Sum(nil)[:8]), nil
}

// linkerID finds the ID in an ELF note or, on other systems, at the start of the text.
func linkerID(head []byte) []byte {
	const length = 4*20 + 3 // four hashes with slashes between them
	for _, marker := range []string{"\x04\x00\x00\x00Go\x00\x00", "\xff Go build ID: \""} {
		if _, id, ok := bytes.Cut(head, []byte(marker)); ok && len(id) >= length && id[20] == '/' && id[41] == '/' && id[62] == '/' {
			return id[:length]
		}
	}
	return nil
}
