def a {
  int x = 1
}  // ### expected ';' to end the statement, found '}'
//---
def a {};  // ### remove this ';'
//---
def a { string s = "open; }  // ### not closed on its line
//---
def a { string s = "\q"; }  // ### unknown escape
//---
def a { code c = [{ open }}]; }  // ### this code literal is never closed
//---
/* /* */  // ### this comment is never closed
//---
defvar v = 18446744073709551616;  // ### does not fit in 64 bits
//---
defvar v = !strcat("a", "b");  // ### unknown operator '!strcat'
//---
defvar v = !cast<code>("a");  // ### never 'code'
//---
defvar v = [1][0..1];  // ### three dots
//---
defvar v = ("op" 1);  // ### expected the dag's operator
//---
def “a”;  // ### unexpected character
//---
multiclass M { }  // ### at least one statement
//---
#endif  // ### #endif has no #ifdef
//---
#ifdef A
#else
#else  // ### already has an #else
#endif
//---
#define A 1  // ### only a comment may follow #define
//---
def a; #define A  // ### expected a statement
