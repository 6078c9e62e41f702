package native_test

import (
	"bytes"
	"flag"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/testing/frontdtest"
	"github.com/frontd/frontd/internal/testing/randomtablegen"
	"github.com/frontd/frontd/internal/testing/reference"
)

var (
	readsEdits    = flag.Int("reads-edits", 8, "how many random edits to make to each input in the mode by reads")
	readsSeed     = flag.Uint64("reads-seed", 1, "the seed of those edits")
	readsTargets  = flag.String("reads-targets", "AVR,BPF,Lanai,MSP430,Sparc", "the targets of LLVM 19 to make them to, with commas between them")
	readsDialects = flag.String("reads-dialects", "UB/IR/UBOps.td", "the files under mlir/Dialect to make them to, with commas between them")
)

// An editedInput is an input in a project, with the backends that a build runs on it.
type editedInput struct {
	tool        string
	path        string
	includeDirs []string
	backends    []string
	// ownFiles get most of the edits, and libraryFiles the rest.
	ownFiles, libraryFiles []string
}

func (in *editedInput) args(backend string) []string {
	args := []string{in.path, "-gen-" + backend, "-o", "out/o.inc", "-d", "out/o.d"}
	for _, dir := range in.includeDirs {
		args = append(args, "-I", dir)
	}
	return args
}

// expand returns the paths of the input's includes, and whether frontd accepts it.
func (p *project) expand(in *editedInput) (includes []string, ok bool) {
	request := &client.Request{Inputs: []string{filepath.Join(p.dir, in.path)}}
	for _, dir := range in.includeDirs {
		request.IncludeDirs = append(request.IncludeDirs, filepath.Join(p.dir, dir))
	}
	result, err := p.service.Compile(p.Context(), request, "fingerprint")
	p.must(err)
	return result.Dependencies, result.OK
}

func (p *project) findFiles(in *editedInput) {
	includes, ok := p.expand(in)
	if !ok {
		p.Fatalf("frontd cannot expand %s", in.path)
	}
	in.ownFiles = []string{in.path}
	for _, path := range includes {
		name, err := filepath.Rel(p.dir, path)
		p.must(err)
		if filepath.Dir(name) == filepath.Dir(in.path) {
			in.ownFiles = append(in.ownFiles, name)
		} else if p.read(name) != "" {
			in.libraryFiles = append(in.libraryFiles, name)
		}
	}
}

// editAtRandom makes an edit that frontd accepts, since any other only has the tool run. It returns the file as it was.
func (p *project) editAtRandom(rng *rand.Rand, in *editedInput, serial int) (file, before, what string) {
	for {
		files := in.ownFiles
		if rng.IntN(5) == 0 {
			files = in.libraryFiles
		}
		file = files[rng.IntN(len(files))]
		before = p.read(file)
		after, what := randomtablegen.EditSource(rng, before, serial)
		p.write(file, after)
		if _, ok := p.expand(in); ok && after != before {
			return file, before, file + ", " + what
		}
		p.write(file, before)
	}
}

// checkRandomEdits compares each result that frontd replays with the tool's own. Edits add up, unless one makes a backend
// fail or warn, which would keep it from being replayed from then on.
func (p *project) checkRandomEdits(in *editedInput) {
	p.findFiles(in)
	messages := map[string]string{}
	in.backends = slices.DeleteFunc(slices.Clone(in.backends), func(backend string) bool {
		outcome, _ := p.through(in.tool, in.args(backend)...)
		messages[backend] = outcome["stderr"]
		return outcome["status"] != "0"
	})
	rng := rand.New(rand.NewPCG(*readsSeed, uint64(crc32.ChecksumIEEE([]byte(p.Name())))))
	var spared, reran, lessons, refused int
	for n := range *readsEdits {
		file, before, what := p.editAtRandom(rng, in, n)
		isRefused := false
		for _, backend := range in.backends {
			got, account := p.throughOrCrash(in.tool, in.args(backend))
			isRefused = isRefused || got["status"] != "0" || got["stderr"] != messages[backend]
			lessons += strings.Count(account, learnt)
			if !strings.Contains(account, replayed) {
				reran++
				continue
			}
			spared += strings.Count(account, unread)
			if want := p.alone(in.tool, in.args(backend)...); !maps.Equal(want, got) {
				p.Errorf("edit %d, %s\n-gen-%s is stale (-tool +frontd):\n%.2000s\n%s", n, what, backend, cmp.Diff(want, got), account)
			}
		}
		if isRefused {
			refused++
			p.write(file, before)
		}
	}
	p.Logf("%d backends and %d edits, of which the tool objected to %d: %d runs were spared by their reads, %d were made, and %d were asked again what they read",
		len(in.backends), *readsEdits, refused, spared, reran, lessons)
	if spared == 0 || reran == 0 {
		p.Error("the edits make a poor test")
	}
}

// throughOrCrash is through for an input on which the tool may crash.
func (p *project) throughOrCrash(tool string, args []string) (outcome map[string]string, account string) {
	var explanations strings.Builder
	outcome = p.outcome(func(stdout, stderr *bytes.Buffer) int {
		job := p.job(tool, args...)
		job.Stdout = stdout
		job.Stderr = stderr
		job.Explanations = &explanations
		status, err := job.Run(p.Context(), p.service)
		if err != nil && strings.Contains(err.Error(), "signal") {
			return 1
		}
		p.must(err)
		return status
	})
	return outcome, explanations.String()
}

func TestReadsAfterRandomEditsToATarget(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the tool two hundred times")
	}
	p, tool := newToyProject(t)
	backends := strings.Fields("asm-matcher callingconv disassembler instr-info register-info")
	p.checkRandomEdits(&editedInput{tool: tool, path: "target/Toy.td", includeDirs: []string{"include"}, backends: backends})
}

func TestReadsAfterRandomEditsToDialects(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the tool two hundred times")
	}
	tool := reference.Tool(t, reference.MLIRTblgen, "mlir-22-tools")
	backends := strings.Fields(`op-decls op-defs op-doc dialect-decls dialect-defs dialect-doc enum-decls enum-defs
		attrdef-decls attrdef-defs typedef-defs op-interface-decls attr-interface-defs`)
	for name := range strings.SplitSeq(*readsDialects, ",") {
		t.Run(filepath.Base(name), func(t *testing.T) {
			p := newReadsProject(t)
			input := reference.DebianInclude + "/mlir/Dialect/" + name
			request := &client.Request{Inputs: []string{input}, IncludeDirs: []string{reference.DebianInclude}}
			result, err := p.service.Compile(t.Context(), request, "fingerprint")
			p.must(err)
			for _, path := range append(result.Dependencies, input) {
				p.write("include"+strings.TrimPrefix(path, reference.DebianInclude), frontdtest.ReadFile(t, path))
			}
			p.checkRandomEdits(&editedInput{tool: tool, path: "include/mlir/Dialect/" + name, includeDirs: []string{"include"}, backends: backends})
		})
	}
}

func TestReadsAfterRandomEditsToLLVM19(t *testing.T) {
	root := os.Getenv(reference.LLVM19Variable)
	if root == "" {
		t.Skipf("set %s to a folder with the sources of LLVM 19's llvm/", reference.LLVM19Variable)
	}
	tool := reference.Tool(t, reference.Tblgen19, "llvm-19")
	backends := strings.Fields(`asm-matcher asm-writer callingconv dag-isel disassembler emitter exegesis global-isel
		instr-info pseudo-lowering register-bank register-info searchable-tables subtarget`)
	for name := range strings.SplitSeq(*readsTargets, ",") {
		t.Run(name, func(t *testing.T) {
			p := newReadsProject(t)
			target := reference.Target(root, name)
			p.copyTarget(filepath.Dir(target.Path), target.IncludeDirs[0], name)
			path := "target/" + filepath.Base(target.Path)
			p.checkRandomEdits(&editedInput{tool: tool, path: path, includeDirs: []string{"include", "target"}, backends: backends})
		})
	}
}
