package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"

	"github.com/frontd/frontd/internal/testing/reference"
)

// debian gives a new daemon each of Debian's files that the reference accepts: from a process each, and from one Bazel worker.
func (b *bench) debian() []comparison {
	prepare := sync.OnceValue(func() error {
		var references, frontd []byte
		var requests [][]byte
		for _, input := range reference.DebianTableGen() {
			if files, err := b.filesOf(input); err == nil {
				references, frontd = fmt.Appendln(references, quoted(referenceNull(input).args...)), fmt.Appendln(frontd, quoted(b.warmNull(input).args...))
				requests = append(requests, workRequest(b.warmNull(input).args[1:], files...))
			}
		}
		if len(frontd) == 0 {
			return errors.New("install llvm-22, llvm-22-dev and libmlir-22-dev")
		}
		return errors.Join(
			os.WriteFile(b.path("reference.sh"), references, 0o600), os.WriteFile(b.path("frontd.sh"), frontd, 0o600), writeRequests(b.path("debian"), requests),
		)
	})
	from := func(client string, frontd command) comparison {
		return comparison{
			name:      "Debian's files in turn on a new daemon, from the " + client,
			reference: b.script(". " + quoted(b.path("reference.sh"))), frontd: frontd, speedup: 3,
			prepare: prepare, beforeEach: func(int) error { return b.restartWith() },
		}
	}
	return []comparison{from("command line", b.script(". "+quoted(b.path("frontd.sh")))), from("Bazel worker", b.worker(b.path("debian")))}
}

// filesOf returns an input and all that it includes, unless the reference refuses it.
func (b *bench) filesOf(input reference.TableGenInput) ([]string, error) {
	rule, err := exec.Command(reference.Tblgen, slices.Concat(nullArgs(input), []string{"-o", b.output(), "-d", "-"})...).Output()
	_, includes, _ := strings.Cut(string(rule), ":")
	return append(strings.Fields(includes), input.Path), err
}
