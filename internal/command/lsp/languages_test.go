package lsp_test

import "testing"

const netlist = `# It counts.
module \counter
  parameter \WIDTH
  wire input 1 \clk
  wire width 2 output 2 \q
  memory width 2 size 2 \past
  process $p
    switch \q [0]
      case 1'0
    end
    sync posedge \clk
      update \q { \q [0] \clk }
      memwr \past 1'0 \q 2'11 0
  end
end
module \top
  wire \clk
  cell \counter \counter
    connect \clk \clk
  end
end
`

func TestRTLIL(t *testing.T) {
	s := start(t, map[string]string{"a.il": netlist})
	s.open("a.il")
	for _, state := range []string{"sound", "broken"} {
		s.want(state, s.definition("a.il", `cell ‸\counter`), `a.il:2 \counter`)
		s.want(state, s.definition("a.il", `connect ‸\clk`), `a.il:4 \clk`)
		s.want(state, s.definition("a.il", `connect \clk ‸\clk`), `a.il:17 \clk`)
		s.want(state, s.definition("a.il", `memwr ‸\past`), `a.il:6 \past`)
		s.want(state, s.references("a.il", `\clk`), `a.il:11 \clk`, `a.il:12 \clk`, `a.il:19 \clk`)
		s.want(state, s.outline("a.il"), `\counter`, `\counter.\WIDTH`, `\counter.\clk`, `\counter.\q`, `\counter.\past`, `\counter.$p`,
			`\top`, `\top.\clk`, `\top.\counter`)
		s.want(state, s.search("count"), `\counter at a.il:2 \counter`, `\counter at a.il:18 \counter`)
		s.wantHover("a.il", `cell ‸\counter`, `# It counts. module \counter`)
		s.replace("a.il", "case ", "case ?")
	}
}

const module = `global i64 total
# It adds up.
func sum returns i64
    arg n i64
    stack_slot kept 8
    store kept n
    goto loop n
block loop
    arg n i64
    less = sub n 1i64
    if less goto loop less
    all = load i64 kept
    address = symbol_lookup total 8
    return all
endfunc
`

func TestIR(t *testing.T) {
	s := start(t, map[string]string{"a.bbae": module})
	s.want("diagnostics", s.open("a.bbae"))
	for _, state := range []string{"sound", "broken"} {
		s.want(state, s.definition("a.bbae", "sub ‸n"), "a.bbae:9 n")
		s.want(state, s.definition("a.bbae", "lookup ‸total"), "a.bbae:1 total")
		s.want(state, s.references("a.bbae", "arg ‸n"), "a.bbae:6 n", "a.bbae:7 n")
		s.want(state, s.references("a.bbae", "kept"), "a.bbae:6 kept", "a.bbae:12 kept")
		s.want(state, s.references("a.bbae", "block ‸loop"), "a.bbae:7 loop", "a.bbae:11 loop")
		s.want(state, s.outline("a.bbae"), "total", "sum", "sum.kept", "sum.loop")
		s.wantHover("a.bbae", "sum", "# It adds up. func sum returns i64 arg n i64")
		s.replace("a.bbae", "1i64", "1i64 = =")
	}
}

func TestANTLR(t *testing.T) {
	s := start(t, grammars())
	for name := range grammars() {
		s.open(name)
	}
	for _, state := range []string{"sound", "broken"} {
		s.want(state, s.definition("sums.g", "PLUS"), "lexer.g:3 PLUS")
		s.want(state, s.definition("sums.g", "| ‸NEGATE"), "sums.g:3 NEGATE")
		s.want(state, s.definition("sums.g", "Calc"), "lexer.g:2 Calc")
		s.want(state, s.definition("more.g", "(‸sum)"), "sums.g:5 sum")
		s.want(state, s.definition("more.g", "Sums"), "sums.g:1 Sums")
		s.want(state, s.references("sums.g", "atom :"), "sums.g:5 atom", "sums.g:5 atom", "sums.g:6 atom")
		s.want(state, s.references("lexer.g", "INT"), "sums.g:6 INT")
		s.want(state, s.outline("sums.g"), "Sums", "Sums.NEGATE", "Sums.sum", "Sums.atom")
		s.wantHover("sums.g", "atom", "atom : INT | NEGATE atom ;", "FIRST k==1: INT NEGATE", "FOLLOW k==1: EOF PLUS")
		s.wantHover("sums.g", "sum :", "A sum.")
		s.wantHover("sums.g", "INT", "FIRST k==1: '0'..'9'")
		s.replace("sums.g", "(PLUS atom)*", "(PLUS atom)* )")
	}
}
