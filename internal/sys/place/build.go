package place

import (
	"hash/fnv"
	"io"
	"os"
	"strconv"
)

// Build names the build of an executable by the hash that the Go linker puts near its start,
// which saves every client reading the whole file. It returns "" if there is none.
func Build(executable string) (string, error) {
	f, err := os.Open(executable)
	if err != nil {
		return "", err
	}
	defer f.Close()
	for _, size := range []int{4 << 10, 32 << 10} {
		head := make([]byte, size)
		n, err := f.ReadAt(head, 0)
		if err != nil && err != io.EOF {
			return "", err
		}
		if id := linkerID(head[:n]); id != nil {
			return shortName(id), nil
		}
		if id := stampedID(head[:n]); id != nil {
			return shortName(id), nil
		}
	}
	return "", nil
}

// linkerID finds the ID in an ELF note or, on other systems, at the start of the text.
func linkerID(head []byte) []byte {
	const length = 4*20 + 3 // four hashes with slashes between them
	for _, marker := range []string{"\x04\x00\x00\x00Go\x00\x00", "\xff Go build ID: \""} {
		for at := len(marker); at+length <= len(head); at++ {
			id := head[at : at+length]
			hasSlashes := id[20] == '/' && id[41] == '/' && id[62] == '/'
			if hasSlashes && string(head[at-len(marker):at]) == marker {
				return id
			}
		}
	}
	return nil
}

// stampedID finds the GNU build ID that bazel/stamp writes, since rules_go leaves no ID of Go's.
// One of the usual 20 bytes will not do: the linker derives that from Go's, so all of rules_go's binaries have the same.
func stampedID(head []byte) []byte {
	const (
		length = 32
		marker = "\x04\x00\x00\x00\x20\x00\x00\x00\x03\x00\x00\x00GNU\x00" // the name's size, the ID's, the note's type and its name
	)
	var blank [length]byte
	for at := len(marker); at+length <= len(head); at += 4 { // notes are aligned
		if string(head[at-len(marker):at]) != marker {
			continue
		}
		if id := head[at : at+length]; string(id) != string(blank[:]) {
			return id
		}
	}
	return nil
}

// shortName returns 16 hexadecimal digits for data that nobody chose to collide.
func shortName(data []byte) string {
	hash := fnv.New64a()
	hash.Write(data)
	const topBit = 1 << 63 // so that there are no leading zeros to leave out
	return strconv.FormatUint(hash.Sum64()|topBit, 16)
}
