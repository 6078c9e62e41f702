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

// appendIdentifier appends an RTLIL name, escaped if need be.
//
// Even an escaped identifier cannot hold what a preprocessor takes for a macro, a string or a comment,
// or a byte that is not printable ASCII. Those bytes, and "%" itself, are written as %XX.
func appendIdentifier[T string | []byte](buf []byte, name T) []byte {
	name = netlist.Plain(name)
	if isSimple(name) {
		return append(buf, name...)
	}
	buf = append(buf, '\\')
	for i := range len(name) {
		c := name[i]
		opensComment := i > 0 && name[i-1] == '/' && (c == '/' || c == '*')
		opensAttribute := i > 0 && name[i-1] == '(' && c == '*'
		if c > '~' || c == '`' || c == '"' || c == '%' || opensComment || opensAttribute {
			const hex = "0123456789ABCDEF"
			buf = append(buf, '%', hex[c>>4], hex[c&15])
		} else {
			buf = append(buf, c)
		}
	}
	return append(buf, ' ')
}

func (w writer) identifier(name string) { w.Buf = appendIdentifier(w.Buf, name) }

// madeUpPrefix returns enough underscores that no name of the module starts with them and a digit. Inlined names all have a dot.
func madeUpPrefix(m *netlist.Module) string {
	longest := 0
	m.EachName(func(name string) {
		if rest := strings.TrimLeft(name[1:], "_"); rest != "" && isDigit(rest[0]) {
			longest = max(longest, len(name)-1-len(rest))
		}
	})
	return strings.Repeat("_", longest+1)
}

// madeUp writes a name for something private, or for a helper of it: the scope, a letter for its kind, and its number.
func (w writer) madeUp(s *netlist.Scope, kind string, number int) {
	w.Put(w.prefix)
	w.Int(s.Index)
	w.Put(kind)
	w.Int(number)
}

func (w writer) wireName(s *netlist.Scope, wire *netlist.Wire) {
	if wire.Name[0] == '$' && (wire.Direction == 0 || s.Parent != nil) {
		w.madeUp(s, "w", int(wire.First))
	} else {
		w.Buf = appendIdentifier(w.Buf, w.FlatName(s, wire.Name))
	}
}

// objectName writes the name of a cell or a memory.
func (w writer) objectName(name, kind string, index int) {
	if name[0] == '$' {
		w.madeUp(w.Scope, kind, index)
	} else {
		w.Buf = appendIdentifier(w.Buf, w.FlatName(w.Scope, name))
	}
}
