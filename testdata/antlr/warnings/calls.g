class P extends Parser;
missing : none blank
	one
	defaulted ;
surplus : plain[] none[1] ;
results : value
	x=plain
	x=value ;
guessed : (value)=> x=value | (x=plain)=> plain ;
none[] : A ;
blank[ ] : A ;
one[int n] : A ;
defaulted[int n = 3] : A ;
plain : B ;
value returns [int n] : C ;

class L extends Lexer;
A : VALUE
	x=PLAIN ;
B returns [int n] : 'b' ;
C[int n] : 'c' ;
protected VALUE returns [int n] : 'v' ;
protected PLAIN : 'p' ;

class T extends TreeParser;
tree : #(A value) ;
value returns [int n] : B ;
