package verilog

import (
	"strings"
	"sync"

	"github.com/frontd/frontd/frontends/rtlil/internal/netlist"
)

// reserved has the keywords of Verilog and SystemVerilog, and those that Icarus and Verilog-AMS add.
var reserved = sync.OnceValue(func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(`
		accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind
		bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config
		const constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist
		do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface
		endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event
		eventually expect export extends extern final first_match for force foreach forever fork forkjoin function
		generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir
		include initial inout input inside instance int integer interconnect interface intersect join join_any join_none
		large let liblist library local localparam logic longint macromodule matches medium modport module nand negedge
		nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos
		posedge primitive priority program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect
		pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on release repeat
		restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with
		scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam static string strong
		strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time
		timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0
		unsigned until until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while
		wildcard wire with within wone wor wreal xnor xor`) {
		words[word] = true
	}
	return words
})

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' }

// isSimple reports whether a name is a Verilog identifier without being escaped.
func isSimple[T string | []byte](name T) bool {
	for i := range len(name) {
		if c := name[i]; !isLetter(c) && (i == 0 || !isDigit(c)) {
			return false
		}
	}
	return len(name) > 0 && !reserved()[string(name)]
}

func withoutBackslash[T string | []byte](name T) T {
	if len(name) > 0 && name[0] == '\\' {
		return name[1:]
	}
	return name
}

// appendIdentifier appends an RTLIL name, escaped if need be.
func appendIdentifier[T string | []byte](buf []byte, name T) []byte {
	if len(name) > 1 {
		name = withoutBackslash(name)
	}
	if isSimple(name) {
		return append(buf, name...)
	}
	buf = append(buf, '\\')
	buf = appendEscaped(buf, name)
	return append(buf, ' ')
}

// appendEscaped appends the text of an escaped identifier. Even that cannot hold what a preprocessor takes for a macro,
// a string or a comment. Those bytes are written as %XX, and so is a "%" that would pass for the start of one.
func appendEscaped[T string | []byte](buf []byte, name T) []byte {
	for i := range len(name) {
		c := name[i]
		opensComment := i > 0 && name[i-1] == '/' && (c == '/' || c == '*')
		opensAttribute := i > 0 && name[i-1] == '(' && c == '*'
		looksEscaped := c == '%' && i+2 < len(name) && isHexDigit(name[i+1]) && isHexDigit(name[i+2])
		switch {
		case c == yieldingDollar:
			buf = append(buf, "%24"...)
		case c <= ' ' || c == 0x7f || c == '`' || c == '"' || opensComment || opensAttribute || looksEscaped:
			buf = append(buf, '%', hexDigits[c>>4], hexDigits[c&15])
		default:
			buf = append(buf, c)
		}
	}
	return buf
}

const hexDigits = "0123456789ABCDEF"

func isHexDigit(c byte) bool { return strings.IndexByte(hexDigits, c) >= 0 }

// yieldingDollar stands for a dollar that is to be written as %24. No name holds a blank.
const yieldingDollar = ' '

// yieldingName returns the spelling of $x or \$x that leaves the plain one to the other.
func yieldingName(name string) string {
	return `\` + string(yieldingDollar) + withoutBackslash(name)[1:]
}

func (w writer) identifier(name string) { w.Buf = appendIdentifier(w.Buf, name) }

// freePrefix returns a start and then enough underscores that no name of the module goes on with a digit. Inlined names all have a dot.
func freePrefix(m *netlist.Module, start string) string {
	longest := 0
	m.EachName(func(name string) {
		name, hasStart := strings.CutPrefix(name[1:], start)
		if rest := strings.TrimLeft(name, "_"); hasStart && rest != "" && isDigit(rest[0]) {
			longest = max(longest, len(name)-len(rest))
		}
	})
	return start + strings.Repeat("_", longest+1)
}

// madeUpScope writes what all the made-up names of a scope start with.
func (w writer) madeUpScope(s *netlist.Scope) {
	w.Put(w.madeUpPrefix())
	if w.holes != nil {
		w.leaveHole(scopeNumber)
	} else {
		w.Int(s.Index)
	}
}

// madeUp writes a name for something private, or for a helper of it: the scope, a letter for its kind, and its number.
func (w writer) madeUp(s *netlist.Scope, kind string, number int) {
	w.madeUpScope(s)
	w.Put(kind)
	w.Int(number)
}

// flattenPrefix starts the flat form of a private name.
const flattenPrefix = "$flatten"

// ownName writes a name of a scope as the design has it.
func (w writer) ownName(s *netlist.Scope, name string) {
	switch {
	case w.holes != nil:
		w.Put(`\`)
		if name[0] == '$' {
			w.leaveHole(privatePrefix)
			name = strings.TrimPrefix(name, flattenPrefix)
		} else {
			w.leaveHole(publicPrefix)
			name = name[1:]
		}
		w.Buf = append(appendEscaped(w.Buf, name), ' ')
	case s.Parent != nil:
		w.Buf = appendIdentifier(w.Buf, w.FlatName(s, name))
	case w.givesWay(s, name):
		w.identifier(yieldingName(name))
	default:
		w.identifier(name)
	}
}

func (w writer) givesWay(s *netlist.Scope, name string) bool {
	if s == w.Scope {
		return w.clashes[name]
	}
	return w.parts[s.Module].body().clashes[name]
}

func (w writer) isRenamed(name string) bool { return name[0] == '$' && !w.options.Yosys.GetNorename() }

func (w writer) wireName(s *netlist.Scope, wire *netlist.Wire) {
	if w.isRenamed(wire.Name) && (wire.Direction == 0 || s.Parent != nil) {
		w.madeUp(s, "w", int(wire.First))
	} else {
		w.ownName(s, wire.Name)
	}
}

// regName writes the name under which a block assigns to a wire.
func (w writer) regName(wire *netlist.Wire) {
	if shadow := w.shadows[wire]; shadow != "" {
		w.objectName(shadow, "r", int(wire.First))
	} else {
		w.wireName(w.Scope, wire)
	}
}

// objectName writes the name of a cell, a memory or a shadow.
func (w writer) objectName(name, kind string, index int) {
	if w.isRenamed(name) {
		w.madeUp(w.Scope, kind, index)
	} else {
		w.ownName(w.Scope, name)
	}
}
