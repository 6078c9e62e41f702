package llvm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/frontd/frontd/frontends/ir/internal/aarch64"
	"github.com/frontd/frontd/frontends/ir/internal/codegen/aarch64gen"
	"github.com/frontd/frontd/frontends/ir/internal/machine"
	"github.com/frontd/frontd/frontends/ir/internal/op"
	"github.com/frontd/frontd/frontends/ir/internal/ssa"
	"github.com/frontd/frontd/frontends/ir/internal/syntax"
	"github.com/frontd/frontd/frontends/ir/internal/target"
	"github.com/frontd/frontd/frontends/ir/internal/x86"
)

const vectorType = "<2 x i64>"

// inline prints machine code as a call of inline assembly. If the instruction is %v7, its outputs are %v7_0, %v7_1 and so on.
func (p *printer) inline(v ssa.Value) {
	code := &p.Inlines[p.Insts[v].Index()]
	inputs := p.Operands(v)[:len(code.Inputs)]
	outputs := p.Operands(v)[len(code.Inputs):]

	// The code may change its inputs' registers, so LLVM is told that they are outputs too.
	written := slices.Clone(code.Outputs)
	holdsVector := map[syntax.Register]bool{}
	var args []string
	for i, r := range code.Inputs {
		if in := &p.Insts[inputs[i]]; in.Op == op.ByValue {
			loaded := p.temporary("load %s, ptr %s, align 1", vectorType, p.pointer(in.Args[0]))
			args = append(args, vectorType+" "+loaded)
			holdsVector[r] = true
		} else {
			args = append(args, p.typed(inputs[i]))
		}
		if !slices.Contains(written, r) {
			written = append(written, r)
		}
	}
	var resultTypes []string
	for i, r := range written {
		switch {
		case holdsVector[r], i < len(outputs) && p.Insts[outputs[i]].Op == op.ByValue:
			resultTypes = append(resultTypes, vectorType)
		case r.IsVector():
			resultTypes = append(resultTypes, "double")
		default:
			resultTypes = append(resultTypes, "i64")
		}
	}

	call := fmt.Sprintf(`asm sideeffect %s, "%s"(%s)`, p.assembly(code), p.constraints(code, written), strings.Join(args, ", "))
	switch len(resultTypes) {
	case 0:
		p.line("call void %s", call)
	case 1:
		p.line("%s_0 = call %s %s", p.value(v), resultTypes[0], call)
	default:
		structType := "{ " + strings.Join(resultTypes, ", ") + " }"
		results := p.temporary("call %s %s", structType, call)
		for i := range outputs {
			p.line("%s_%d = extractvalue %s %s, %d", p.value(v), i, structType, results, i)
		}
	}
	for i, output := range outputs {
		if in := &p.Insts[output]; in.Op == op.ByValue {
			p.line("store %s %s_%d, ptr %s, align 1", vectorType, p.value(v), i, p.pointer(in.Args[0]))
		}
	}
}

// constraints lists, in LLVM's notation, the registers that machine code writes, reads and clobbers.
func (p *printer) constraints(code *ssa.Inline, written []syntax.Register) string {
	var list []string
	for _, r := range written {
		list = append(list, "={"+p.registerName(r)+"}")
	}
	for _, r := range code.Inputs {
		list = append(list, "{"+p.registerName(r)+"}")
	}
	clobbers := x86Clobbers
	if p.Module.Target == target.AArch64 {
		clobbers = aarch64Clobbers
	}
	for _, name := range clobbers(!code.ListsClobbers()) {
		list = append(list, "~{"+name+"}")
	}
	return strings.Join(list, ",")
}

func (p *printer) registerName(r syntax.Register) string {
	if p.Module.Target == target.AArch64 {
		return aarch64Name(aarch64gen.Named(r))
	}
	return x86.Reg(r).String()
}

func aarch64Name(r aarch64.Reg) string {
	switch {
	case r.IsVector():
		return fmt.Sprintf("v%d", r-aarch64.V0)
	case r == aarch64.LR:
		return "lr"
	default:
		return r.Name(8)
	}
}

func x86Clobbers(likeCall bool) (names []string) {
	for r := range x86.XMM15 + 1 {
		if likeCall && x86.CallerSaved&(uint32(1)<<r) != 0 {
			names = append(names, r.String())
		}
	}
	return append(names, "memory", "dirflag", "fpsr", "flags")
}

func aarch64Clobbers(likeCall bool) (names []string) {
	for r := range aarch64.V31 + 1 {
		if likeCall && aarch64.CallerSaved&(1<<r) != 0 {
			names = append(names, aarch64Name(r))
		}
	}
	return append(names, "memory", "cc")
}

func (p *printer) assembly(code *ssa.Inline) string {
	onX86 := p.Module.Target == target.X86
	text := strings.ReplaceAll(code.Code, "$", "$$")
	switch {
	case !code.IsText() && onX86:
		return quote(string(machine.AppendBytes(nil, []byte(code.Code))))
	case !code.IsText():
		return quote(string(aarch64.AppendWords(nil, code.Code)))
	case onX86 && x86.IsIntel(code.Code): // LLVM's own Intel dialect would rewrite the text
		return quote(".intel_syntax noprefix\n" + text + "\n.att_syntax")
	default:
		return quote(text)
	}
}
