// Command stamp copies an executable, and fills its blank GNU build ID with the SHA-256 of the whole file.
// build_id.bzl says why. An executable that is not ELF is copied as it is.
//
//	stamp FROM TO
package main

import (
	"bytes"
	"crypto/sha256"
	"debug/elf"
	"errors"
	"log"
	"os"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: stamp FROM TO")
	}
	executable, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	if err := stamp(executable); err != nil {
		log.Fatalf("%s: %v", os.Args[1], err)
	}
	if err := os.WriteFile(os.Args[2], executable, 0o755); err != nil {
		log.Fatal(err)
	}
}

func stamp(executable []byte) error {
	if !bytes.HasPrefix(executable, []byte(elf.ELFMAG)) {
		return nil
	}
	file, err := elf.NewFile(bytes.NewReader(executable))
	if err != nil {
		return err
	}
	const headerBytes = 16 // two sizes, the note's type, and the name "GNU"
	note := file.Section(".note.gnu.build-id")
	if note == nil || note.Size != headerBytes+sha256.Size {
		return errors.New("it was not linked with a blank build ID of 32 bytes")
	}
	digest := sha256.Sum256(executable)
	copy(executable[note.Offset+headerBytes:], digest[:])
	return nil
}
