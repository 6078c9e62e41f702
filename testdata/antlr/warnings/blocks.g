class P extends Parser;
options { buildAST = true; codeGenMakeSwitchThreshold = 1; }
alone    : (A B)=> A B ;
once     : ((A B)=> A B) C ;
optional : ((A B)=> A B)? C ;
star     : ((A B)=> A B)* C ;
plus     : ((A B)=> A B)+ C ;
several  : ((A)=> A | B)* C ;
nested   : (((A)=> A))=> A | A ;
empty    : (A | )* B ;
lazy     : (options { greedy = false; } : B)? C ;
labelled : l:(A) m:~(A | B) ;
treeless!: l:(A) ;

class L extends Lexer;
A : ~('\0'..'\177') | 'a' | 'b' ;
B : ('x')? ;

class T extends TreeParser;
options { buildAST = true; }
root : #(A^ B) ;
