package ssa

// A debugger shows an inlined call as a frame of its own, so it must know which calls brought an instruction to where it is.
// An instruction has room only for a position. So with -g, inlined code gets positions past the end of the source,
// each of which stands for one of the function's Origins. Passes copy them as they do any other.

// An Origin is a place in the source, and how its code got into a function.
type Origin struct {
	At       uint32   // in the source
	Function SymbolID // in which that is
	Call     uint32   // the position of the call that was inlined, which may have been inlined in turn; or 0
}

func (m *Module) firstInlinedPosition() uint32 { return uint32(len(m.Tree.Text.String())) + 1 }

// OriginOf says what one of the function's positions stands for.
func (e *Editor) OriginOf(at uint32) Origin { return e.Module.originIn(&e.Func, at) }

func (m *Module) originIn(f *Func, at uint32) Origin {
	if first := m.firstInlinedPosition(); at >= first {
		return f.Origins[at-first]
	}
	return Origin{At: at, Function: f.Symbol}
}

// An Inlining gives positions to the copy of a callee that replaces one call.
type Inlining struct {
	caller    *Editor
	callee    *Func
	call      uint32
	positions map[uint32]uint32 // from the callee's to the caller's
}

// NewInlining starts on the call at a position.
func (e *Editor) NewInlining(callee *Func, call uint32) Inlining {
	in := Inlining{caller: e, callee: callee, call: call}
	if e.Module.DebugInfo {
		in.positions = map[uint32]uint32{0: 0}
	}
	return in
}

// Position returns the caller's position for one of the callee's.
func (in *Inlining) Position(at uint32) uint32 {
	if in.positions == nil {
		return at
	}
	if position, known := in.positions[at]; known {
		return position
	}
	e := in.caller
	origin := e.Module.originIn(in.callee, at)
	if origin.Call == 0 {
		origin.Call = in.call
	} else {
		origin.Call = in.Position(origin.Call)
	}
	in.positions[at] = e.Module.firstInlinedPosition() + uint32(len(e.Origins))
	e.Origins = append(e.Origins, origin)
	return in.positions[at]
}
