header {
package main

import (
	"strconv"
	str "strings"
)

const base = 16
}
options { language = "Go"; }

class Words extends Lexer;
options { k = 2; caseSensitive = false; caseSensitiveLiterals = false; testLiterals = false; filter = JUNK; charVocabulary = '\0'..'\uFFFE'; }
tokens { "sum"; }
{ junk []string }

NAME options { testLiterals = true; } : ('a'..'z' | 'à'..'ÿ' | 'α'..'ω')+ ;
NUMBER { var n int } : ("0x")=> "0x"! n=HEX[base] { $setText(strconv.Itoa(n)) } | ('0'..'9')+ ;
SHOUT : '!'! (options { greedy = false; } : .)* "!!"! { $setText(str.ToUpper($getText)); $append("."); $setType(NAME) } ;
SEMI : ';' ;
protected HEX[base int] returns [n int = 0] : (d:'0'..'9' { n = n*base + d - '0' })+ ;
protected JUNK : ' ' | c:. { p.junk = append(p.junk, string(rune(c))) } ;
