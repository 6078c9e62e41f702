package randomtablegen

import (
	"slices"
	"strings"
)

// forms has the expressions of each type. A word with "%" before it is a value
// that converts to that type, and one with "^" is exactly of it. $x and $y are
// an operator's own variables, which "+type" declares.
var forms = map[typ][]string{
	bit: {
		"!eq ( %int , %int )", "!ne ( ^string , ^string )", "!lt ( %int , %int )", "!ge ( ^string , ^string )",
		"!eq ( ^Base , ^Base )", "!gt ( ^bits4 , %int )", "!le ( %bit , %int )", `!match ( ^string , "^[a-c]+\\.?$" )`,
		"!cast < bit > ( ^bits1 )",
	},
	bits1: {"{ %bit }", "^bits4 { 2 }"},
	bits4: {"{ %bit , %bit , 0b10 }", "{ ^bits4 { 0 ... 2 } , ? }", "!cast < bits < 4 > > ( !and ( %int , 7 ) )", "^bits4 { 0 -3 }", "11 { 4 ... 1 }"},
	integer: {
		"!add ( %int , %int )", "!sub ( %int , %int )", "!mul ( %int , %int , 2 )", "!and ( %int , %int )", "!or ( %int , %int )",
		"!xor ( %int , %int )", "!shl ( %int , 3 )", "!sra ( %int , 1 )", "!srl ( %int , 62 )", "!div ( %int , 3 )", "!not ( %int )",
		"!logtwo ( !or ( !and ( %int , 255 ) , 1 ) )", "!size ( ^ints )", "!size ( ^string )", "!size ( ^dag )", "!empty ( ^strings )",
		"!find ( ^string , ^string )", "^Base . n", "!isa < Sub > ( ^Base )", "!isa < int > ( %int )", "!initialized ( %int )",
		"!exists < Base > ( ^string )", "!cast < int > ( ^bits4 )", "!getdagarg < int > ( ( op %int : $k ) , \"k\" )",
		"!foldl ( ^int , ^ints , +int $x , +int $y , !add ( $x , $y , %int ) )",
	},
	text: {
		"!strconcat ( ^string , ^string )", "^string # %int", "^string # word # ^string", "^Base # ^string", "!cast < string > ( %int )",
		"!cast < string > ( ^Base )", `!subst ( "a" , ^string , ^string )`, "!substr ( ^string , 0 , 2 )", "!toupper ( ^string )",
		"!tolower ( ^string )", "!interleave ( ^strings , ^string )", `!interleave ( ^ints , "," )`, "^Base . s", "!repr ( ^dag )",
		"!repr ( ^ints )", "!getdagname ( ( op %int : $k ) , 0 )", "!getdagopname ( !setdagopname ( ^dag , ^string ) )",
	},
	dag: {
		"( op %int : $a , ^string , $b )", "( op ^dag , ^Base : $r )", "!con ( ^dag , ^dag )", "!con ( ( ? %bit ) , ^dag )",
		"!dag ( op , ^ints , ? )", `!dag ( op , [ ^dag , ? ] , [ ^string , "n" ] )`, "!setdagop ( ( other ^bits4 ) , op )",
		"!setdagarg ( ( op 1 , 2 ) , 1 , %int )", "!setdagname ( ( op 1 ) , 0 , ^string )", "( !getdagop ( ^dag ) : $o ^records )",
		"!foreach ( +dag $x , ^dag , !subst ( b0 , b1 , $x ) )", "( op ( Sub < > ^Base ) )",
	},
	base: {"Base < >", "Sub < >", `!cast < Base > ( "b" # !and ( %int , 1 ) )`, "!cast < Base > ( ^Base )", "!subst ( b0 , ^Base , ^Base )"},
	intList: {
		"!range ( !and ( %int , 3 ) )", "!range ( 5 , !and ( %int , 3 ) , -2 )", "!range ( ^strings )",
		"!foreach ( +string $x , ^strings , !add ( !size ( $x ) , %int ) )", "!filter ( +int $x , ^ints , !lt ( $x , %int ) )",
		"!foreach ( +Base $x , ^records , $x . n )",
	},
	textList:   {"!foreach ( +int $x , ^ints , ^string # $x )", "!foldl ( ^strings , ^ints , +strings $x , +int $y , $x # [ ^string ] )"},
	recordList: {"!instances < Sub > ( )", `!instances < Base > ( "[0-9]$" )`, "!filter ( +Base $x , ^records , !isa < Sub > ( $x ) )"},
}

// In these, T is the type itself and E its element.
var (
	anyForms  = []string{"!if ( %bit , ^T , ^T )", "!cond ( %bit : ^T , %bit : ^T , true : ^T )"}
	listForms = []string{
		"[ ^E , ^E ]", "[ ^E ]", "^T # ^T", "!listconcat ( ^T , ^T , ^T )", "!listsplat ( ^E , 2 )", "!listremove ( ^T , [ ^E ] )",
		"!tail ( [ ^E ] # ^T )", "!listflatten ( [ ^T , ^T ] )", "!listconcat ( [ ^E , ^E ] , ^T ) [ 1 ... 0 , 0 ]",
	}
	elementForms = []string{"!head ( [ ^T , ^T ] )", "!head ( !listconcat ( [ ^T ] , ^L ) )"}
)

var literals = map[typ][]string{
	bit:        {"!eq ( 0 , 0 )", "!eq ( 0 , 1 )"},
	bits1:      {"0b0", "0b1"},
	bits4:      {"0b1010", "0b0001"},
	integer:    {"0", "1", "2", "-1", "7", "0x7fffffffffff", "true"},
	text:       {`"a"`, `"b0"`, `""`, `"Ab\tc"`, "[{a}]", `"s" "0"`},
	dag:        {"( op )", "( op 1 , b0 : $x )"},
	base:       {"b0", "b1", "s0"},
	intList:    {"[ 1 , 2 ]", "[ ] < int >"},
	textList:   {`[ "a" , "b" ]`, "[ ] < string >"},
	recordList: {"[ b0 , s0 ]", "[ ] < Base >"},
}

var typeWords = map[string]typ{
	"bit": bit, "bits1": bits1, "bits4": bits4, "int": integer, "string": text, "dag": dag, "Base": base,
	"ints": intList, "strings": textList, "records": recordList,
}

// value writes an expression that converts to a type, or now and then one that does not.
func (g *generator) value(t typ, depth int) {
	switch {
	case g.oneIn(200):
		g.put("?")
	case t == integer && g.oneIn(5):
		g.exact(pick(g, bit, bits4), depth)
	case (t == bit || t == bits1 || t == bits4) && g.oneIn(4):
		g.put("%s", pick(g, "0", "1", "false"))
	case t == bit && g.oneIn(5):
		g.exact(bits1, depth)
	case (t == bit || t == bits1 || t == bits4) && g.oneIn(5):
		g.expand("!not ( %int )", t, depth)
	default:
		g.exact(t, depth)
	}
}

func (g *generator) exact(t typ, depth int) {
	if g.oneIn(g.mistypeOneIn) {
		t = pick(g, types...)
		if g.oneIn(8) {
			g.put("?")
			return
		}
	}
	variables := slices.DeleteFunc(slices.Clone(g.visible), func(v variable) bool { return v.typ != t })
	switch {
	case len(variables) > 0 && (g.oneIn(3) || depth <= 0 && !g.oneIn(4)):
		g.put("%s", pick(g, variables...).name)
	case depth <= 0 || g.oneIn(5):
		g.put("%s", pick(g, literals[t]...))
	case g.oneIn(3) && g.subroutine(t, depth):
		return // it has written the value
	case g.oneIn(5):
		g.expand(pick(g, anyForms...), t, depth)
	case elements[t] != "" && g.oneIn(2):
		g.expand(pick(g, listForms...), t, depth)
	case listOf(t) != "" && g.oneIn(10):
		g.expand(pick(g, elementForms...), t, depth)
	default:
		g.expand(pick(g, forms[t]...), t, depth)
	}
}

func listOf(element typ) typ {
	if i := slices.IndexFunc(lists, func(list typ) bool { return elements[list] == element }); i >= 0 {
		return lists[i]
	}
	return ""
}

// subroutine writes Class<...>.field, if a class has a field of the type.
func (g *generator) subroutine(t typ, depth int) bool {
	for _, i := range g.Perm(len(g.classes)) {
		class := g.classes[i]
		if j := slices.IndexFunc(class.fields, func(f variable) bool { return f.typ == t }); j >= 0 {
			g.reference(class, depth-1)
			g.put(". %s", class.fields[j].name)
			return true
		}
	}
	return false
}

func (g *generator) expand(form string, t typ, depth int) {
	defer g.scope()()
	names := map[string]string{}
	var declared []variable // they come into scope in the operator's last operand
	typeOf := func(word string) typ {
		if own, ok := map[string]typ{"T": t, "E": elements[t], "L": listOf(t)}[word]; ok {
			return own
		}
		return typeWords[word]
	}
	words := strings.Fields(form)
	for i, word := range words {
		switch {
		case word[0] == '%':
			g.value(typeOf(word[1:]), depth-1)
		case word[0] == '^':
			g.exact(typeOf(word[1:]), depth-1)
		case word[0] == '+':
			// Few names, so that an inner operator's variable sometimes meets an outer one's.
			names[words[i+1]] = words[i+1][1:] + pick(g, "a", "b", "c", "d", "e", "g", "h", "j")
			declared = append(declared, variable{name: names[words[i+1]], typ: typeOf(word[1:])})
		case names[word] != "":
			g.put("%s", names[word])
			if words[i-1][0] != '+' {
				g.visible = append(g.visible, declared...)
				declared = nil
			}
		default:
			g.put("%s", word)
		}
	}
}
