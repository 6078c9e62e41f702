package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/frontd/frontd/internal/command/lsp/protocol"
	"github.com/frontd/frontd/internal/testing/editor"
	"github.com/frontd/frontd/internal/testing/reference"
)

const (
	tblgenLSPServer = "tblgen-lsp-server-22"
	editorRuns      = 11
	// peerPatience bounds the wait for tblgen-lsp-server, which is far slower than llvm-tblgen on AMDGPU.
	peerPatience = 30 * time.Second
)

// An instructionFile is one that is included in a target, with places in it. The cursor is at the end of each place's text.
type instructionFile struct {
	target, name                                  string
	mnemonic, multiclass, defm, pastedName, field string
}

var instructionFiles = []instructionFile{
	{
		target: "X86", name: "X86InstrSSE.td",
		mnemonic: `0xFE, "paddd`, multiclass: "defm PADDD   : PDI_binop_all", defm: "defm PADDD", pastedName: "(PXORrr", field: "let Predicates",
	},
	{
		target: "AMDGPU", name: "VOP2Instructions.td",
		mnemonic: `VOP2Inst_VOPD <"v_mul_f32`, multiclass: "defm V_MUL_F32 : VOP2Inst_VOPD", defm: "defm V_MUL_F32",
		pastedName: "V_LSHLREV_B32_e64", field: "let SubtargetPredicate",
	},
}

var (
	keystrokeColumns = []column{
		{"llvm-tblgen", referenceTime},
		{"tblgen-lsp-server", languageServerTime},
		{"frontd", frontdTime},
		{"faster than llvm-tblgen", speedupColumn.cell},
	}
	questionColumns = []column{{"frontd", func(f figures) string { return milliseconds(f.frontd.wall) }}}
	typingColumns   = memoryColumns[:2]
)

func languageServerTime(f figures) string {
	if f.languageServer >= peerPatience {
		return fmt.Sprintf("over %.0f s", peerPatience.Seconds())
	}
	return seconds(f.languageServer)
}

func (b *bench) input(f instructionFile) (reference.TableGenInput, error) {
	root, err := filepath.Abs(b.llvm)
	return reference.Target(root, f.target), err
}

// edit opens the file in frontd's server, with no settings, for the length of some work.
func (b *bench) edit(f instructionFile, work func(*editorSession) error) error {
	input, err := b.input(f)
	if err != nil {
		return err
	}
	s, _, err := openInEditor(b.warm("lsp"), filepath.Join(filepath.Dir(input.Path), f.name), time.Minute)
	if err != nil {
		return err
	}
	return errors.Join(work(s), s.close())
}

// medianOf times some work, whose argument is the number of the run. After each run comes undo, which is not timed.
func medianOf(work func(run int) error, undo func() error) (sample, error) {
	var samples []sample
	for run := range editorRuns {
		start := time.Now()
		err := work(run)
		samples = append(samples, sample{wall: time.Since(start)})
		if err == nil && undo != nil {
			err = undo()
		}
		if err != nil {
			return sample{}, err
		}
	}
	return median(samples), nil
}

// keystrokeRows time one typed character, from the notification to the diagnostics.
func (b *bench) keystrokeRows() (rows []row, err error) {
	if _, err := exec.LookPath(tblgenLSPServer); err != nil {
		return nil, err
	}
	for _, f := range instructionFiles {
		peers := sync.OnceValues(func() (figures, error) { return b.measurePeers(f) })
		add := func(name, place, characters string, breaks bool) {
			measure := func() (figures, error) {
				measured, err := peers()
				if err != nil {
					return measured, err
				}
				measured.frontd, err = b.measureKeystroke(f, place, characters, breaks)
				return measured, err
			}
			rows = append(rows, row{name: f.name + ": " + name, measure: measure, target: faster(15)})
		}
		// Each run types another character, so that none finds an earlier one's result.
		add("a changed instruction", f.mnemonic, "abcdefghijk", false)
		add("an unknown name", f.multiclass, "abcdefghijk", true)
		add("a syntax error", f.multiclass, `()[]{}=.?#@`, true)
	}
	return rows, b.needLLVM()
}

func (b *bench) measureKeystroke(f instructionFile, place, characters string, breaks bool) (measured sample, err error) {
	err = b.edit(f, func(s *editorSession) error {
		offset, err := s.after(place)
		if err != nil {
			return err
		}
		press := func(run int) error {
			return errors.Join(s.replace(offset, 0, characters[run:run+1]), s.awaitErrors(breaks))
		}
		undo := func() error { return errors.Join(s.replace(offset, 1, ""), s.awaitErrors(false)) }
		measured, err = medianOf(press, undo)
		return err
	})
	return measured, err
}

// measurePeers gives tblgen-lsp-server the top file, since in any other it finds errors that are not there.
// It reads all the files anew for each edit, just as it does when the file is opened.
func (b *bench) measurePeers(f instructionFile) (measured figures, err error) {
	input, err := b.input(f)
	if err != nil {
		return measured, err
	}
	null := b.tblgenJob(llvmTblgen, tblgenRun{input: reference.Target(b.llvm, f.target), backend: printRecords}.frontEndAlone())
	if _, err := b.referencePeak(null); err != nil {
		return measured, err
	}
	measured.reference = median(b.referenceHistory(null, "").samples)

	const name = "tablegen_compile_commands.yml"
	commands := fmt.Sprintf("--- !FileInfo:\n  filepath: %q\n  includes: %q\n", input.Path, strings.Join(input.IncludeDirs, ";"))
	if err := b.write(name, commands); err != nil {
		return measured, err
	}
	s, elapsed, err := openInEditor(program(tblgenLSPServer, "--tablegen-compilation-database="+b.path(name)), input.Path, peerPatience)
	if errors.Is(err, errTooSlow) {
		measured.languageServer = peerPatience
		return measured, nil
	}
	if err != nil {
		return measured, err
	}
	measured.languageServer = elapsed
	return measured, s.close()
}

func (b *bench) questionRows() (rows []row, err error) {
	const quick, slow = 30 * time.Millisecond, 200 * time.Millisecond
	for _, f := range instructionFiles {
		add := func(name, method, place, wanted string, most time.Duration) {
			measure := func() (measured figures, err error) {
				err = b.edit(f, func(s *editorSession) (err error) {
					measured.frontd, err = s.measureQuestion(method, place, wanted)
					return err
				})
				return measured, err
			}
			rows = append(rows, row{name: f.name + ": " + name, measure: measure, target: timeUnder(most)})
		}
		pasted := strings.TrimPrefix(f.pastedName, "(")
		add("the definition of a pasted name", "definition", f.pastedName, f.name, quick)
		add("a hover on it", "hover", f.pastedName, "def "+pasted, quick)
		add("a hover on a defm", "hover", f.defm, "It makes", quick)
		add("completion of a def", "completion", f.pastedName[:len(f.pastedName)-2], pasted, quick)
		add("completion of a field", "completion", f.field, strings.TrimPrefix(f.field, "let "), quick)
		add("references to a pasted name", "references", f.pastedName, f.name, slow)
		add("references to a much used field", "references", f.field, f.name, slow)
	}
	return rows, b.needLLVM()
}

// measureQuestion fails unless the answer has some text in it.
func (s *editorSession) measureQuestion(method, place, wanted string) (sample, error) {
	offset, err := s.after(place)
	if err != nil {
		return sample{}, err
	}
	params := protocol.QuestionParams{TextDocument: editor.Document(s.path), Position: new(s.text.Position(offset))}
	ask := func(int) error {
		var answer json.RawMessage
		if err := s.Call("textDocument/"+method, params, &answer); err != nil {
			return err
		}
		if !strings.Contains(string(answer), wanted) {
			return fmt.Errorf("the answer lacks %q: %.500s", wanted, answer)
		}
		return nil
	}
	return medianOf(ask, nil)
}

// typingRows follow a daemon that has built X86, while instructions are typed into it one character at a time.
func (b *bench) typingRows() ([]row, error) {
	const settling, further = 200, 1000
	var stages memoryStages
	follow := sync.OnceValue(func() error { return b.followTyping(&stages, settling, further) })
	stage := func(name string, memory *daemonMemory, t target) row {
		measure := func() (figures, error) {
			err := follow()
			return figures{daemon: *memory}, err
		}
		return row{name: name, measure: measure, target: t}
	}
	return []row{
		stage(fmt.Sprintf("after %d keystrokes", settling), &stages.settled, nil),
		stage(fmt.Sprintf("after %d more", further), &stages.last, stages.noGrowth),
	}, b.needLLVM()
}

func (b *bench) followTyping(stages *memoryStages, settling, further int) error {
	f := instructionFiles[0]
	build := b.tblgenJob(b.warmTblgen, b.targetRun(f.target, printRecords).frontEndAlone())
	if err := b.newDaemon(build); err != nil {
		return err
	}
	return b.edit(f, func(s *editorSession) error {
		offset, err := s.after(sseMiddle)
		untyped := ""
		for count := 1; count <= settling+further && err == nil; count++ {
			if untyped == "" {
				untyped = fmt.Sprintf(`def TYPED%d : PDI<0xD7, MRMSrcReg, (outs VR128:$d), (ins VR128:$s), "typed", []>;`+"\n", count)
			}
			err = s.replace(offset, 0, untyped[:1])
			offset++
			untyped = untyped[1:]
			if err == nil {
				_, err = s.Diagnostics(s.path)
			}
			if err == nil && count == settling {
				stages.settled, err = b.daemonMemory()
			}
		}
		if err == nil {
			stages.last, err = b.daemonMemory()
		}
		return err
	})
}
