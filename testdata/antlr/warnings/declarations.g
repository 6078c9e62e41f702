class P extends Parser;
options { buildAST = true; importVocab = P; }
tokens {
	A<AST=X>; B; B;
	"x"; "x";
	C = "c"; C = "d";
	D = "c";
}
classes : A<AST=Y> B<AST=Z>
	B<AST=W> ;

class L extends Lexer;
options {
	caseSensitive = false;
	charVocabulary = '\0'..'\uFFFE';
	buildAST = true;
	testLiterals = 3;
	filter = 3;
}
A : 'A'
	"BC"
	'A'..'Z'
	'\300' ;
