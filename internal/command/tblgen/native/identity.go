package native

// A tool with its libraries is tens of megabytes, and to hash them takes as long as a small run does. So the digest is
// remembered together with everything that led to it: the stamp of each file, each path where no file was, and each
// variable. While all of those observations hold, the digest stands. As in git, a file that changed just now is not
// trusted to get a new stamp if it changes again, so it is hashed each time until it has settled.

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/parallel"
	"github.com/frontd/frontd/internal/sys/stamp"
)

// An identity is the digest of a tool's code, and what that rests on.
type identity struct {
	digest       key
	isScript     bool
	observations []observation
}

// An observation is a variable or a path, and a description of what was there.
type observation struct {
	kind, name, value string
	stamp             stamp.Stamp // not kept
}

// The kinds of observation.
const (
	variableObservation = "variable"
	fileObservation     = "file"
	programObservation  = "program" // of a path that matters only while it is a program
)

// describeVariable keeps the value itself out of the caches, since a script may name a secret.
func describeVariable(value string) string {
	digest := key{}.with(value)
	return string(digest[:])
}

func describeStamp(kind string, s stamp.Stamp) string {
	if !s.Exists() || kind == programObservation && !s.IsProgram() {
		return ""
	}
	var description []byte
	for _, n := range [...]uint64{s.Mode, s.Device, s.Inode, s.Size, s.Modified, s.Changed} {
		description = binary.AppendUvarint(description, n)
	}
	return string(description)
}

// holds reports whether all is as it was observed.
func (id *identity) holds(host env.Host) bool {
	var files []observation
	var paths []string
	for _, o := range id.observations {
		if o.kind != variableObservation {
			files = append(files, o)
			paths = append(paths, o.name)
		} else if describeVariable(host.Getenv(o.name)) != o.value {
			return false
		}
	}
	return slices.EqualFunc(files, host.Stamps(paths), func(o observation, now stamp.Stamp) bool {
		return describeStamp(o.kind, now) == o.value
	})
}

// machineKey keeps one machine's stamps from another that shares its cache, and from itself after a restart.
var machineKey = sync.OnceValue(func() key {
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id") // only Linux has it
	name, _ := os.Hostname()
	return key{}.with("native TableGen machine", name, string(boot))
})

// identityEntry goes on with the digest, whether the tool is a script, and each observation's kind, name and value.
const identityEntry = "identity"

func (s *jobState) identityKey() key {
	k := machineKey().with(identityEntry, s.Tool, strconv.FormatBool(s.SearchDir))
	isOnPath := filepath.Base(s.Tool) == s.Tool && !s.SearchDir
	if filepath.IsAbs(s.Tool) || isOnPath {
		return k
	}
	return k.with(s.host.Getwd())
}

// recallIdentity returns nil if the tool has to be looked at afresh.
func (s *jobState) recallIdentity(ctx context.Context) *identity {
	kind, parts := s.load(ctx, s.identityKey())
	if kind != identityEntry || len(parts)%3 != 2 || len(parts[0]) != len(key{}) {
		return nil
	}
	id := &identity{digest: key(parts[0]), isScript: string(parts[1]) == "true"}
	for o := range slices.Chunk(asStrings(parts[2:]), 3) {
		id.observations = append(id.observations, observation{kind: o[0], name: o[1], value: o[2]})
	}
	if !id.holds(s.host) {
		return nil
	}
	return id
}

// identify digests the tool's code, and remembers that if it can.
func (s *jobState) identify(ctx context.Context) (*identity, error) {
	began := time.Now()
	f := &finder{Job: s.Job}
	paths, err := f.findCode(ctx)
	if err != nil {
		return nil, err
	}
	stamps := make([]stamp.Stamp, len(paths))
	for i, path := range paths {
		stamps[i] = f.watch(fileObservation, path)
	}
	digests := make([]string, len(paths))
	err = parallel.For(ctx, len(paths), func(i int) (err error) {
		digests[i], err = s.digestCode(ctx, paths[i], stamps[i], began)
		return err
	})
	if err != nil {
		return nil, err
	}

	id := &identity{digest: key{}.with("native TableGen tool").with(digests...), isScript: f.isScript, observations: f.observations}
	parts := []string{string(id.digest[:]), strconv.FormatBool(id.isScript)}
	for _, o := range id.observations {
		if o.value != "" && !o.stamp.IsSettled(began) {
			return id, nil
		}
		parts = append(parts, o.kind, o.name, o.value)
	}
	s.service.Remember(ctx, s.identityKey(), encodeStrings(identityEntry, parts))
	return id, nil
}

// digestCode hashes one file of a tool. A large one is remembered by itself, so that a rebuilt tool's libraries are not read again.
func (s *jobState) digestCode(ctx context.Context, path string, before stamp.Stamp, began time.Time) (string, error) {
	const large = 1 << 20
	k := machineKey().with(fileObservation, describeStamp(fileObservation, before))
	isKept := before.Size >= large && before.IsSettled(began)
	if isKept {
		if digest, _ := s.service.Recall(ctx, k); len(digest) == sha256.Size {
			return string(digest), nil
		}
	}
	file, err := os.Open(s.Locate(path))
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", err
	}
	digest := hash.Sum(nil)
	if isKept && stamp.Of(s.Locate(path)) == before {
		s.service.Remember(ctx, k, digest)
	}
	return string(digest), nil
}
