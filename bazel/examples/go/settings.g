// Lines of the form `name = value;`.
header { package settings }
options { language = "Go"; }

class SettingsParser extends Parser;
options { exportVocab = Settings; defaultErrorHandler = false; }

file returns [values map[string]string]
{ values = map[string]string{} }
	: (name:WORD EQUALS value:WORD SEMI { values[name.Text] = value.Text })* EOF
	;

class SettingsLexer extends Lexer;
options { exportVocab = Settings; }

SPACE  : (' ' | '\t' | '\r' | '\n' { p.Newline() })+ { $setType(antlr.Skip) } ;
WORD   : ('a'..'z' | '0'..'9')+ ;
EQUALS : '=' ;
SEMI   : ';' ;
