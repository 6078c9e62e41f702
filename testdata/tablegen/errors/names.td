// Each chunk between lines of dashes is a file of its own. "### text" ends the
// line of the first error, whose message has that text in it.
def a : Missing;  // ### there is no class 'Missing'
//---
multiclass M { def x; }
def a : M;  // ### only a multiclass
//---
class C;
defm a : C;  // ### only a class
//---
def a { int x = y; }  // ### 'y' is not defined
//---
class C { int Size; }
def a : C { let Szie = 1; }  // ### 'a' has no field 'Szie'
//---
let Size = 1 in  // ### 'a' has no field 'Size'
def a;
//---
def a;
def a;  // ### def 'a' already exists
//---
multiclass M { def x; }  // ### def 'ax' already exists
def ax;
defm a : M;
//---
class C { int x; }
class C;  // ### class 'C' already exists
//---
multiclass M { def x; }
multiclass M { def y; }  // ### multiclass 'M' already exists
//---
class A; class B : A;
def a : B,
        A;  // ### 'a' already derives from 'A'
//---
def a;
defvar a = 1;  // ### already a def or global variable
//---
def a { int x; defvar x = 1; }  // ### already a field named 'x'
//---
def a { string NAME; }  // ### 'NAME' is reserved
//---
class C<int a, int a>;  // ### already a template argument
//---
class C; deftype T = C;  // ### cannot give another name to class 'C'
//---
def a { int x; list<int> l = !foreach(x, [1], x); }  // ### 'x' is already a field
//---
multiclass M { let x = 1 in class C; }  // ### inside a multiclass
//---
if true then class C;  // ### inside a foreach or an if
//---
include "nowhere.td"  // ### cannot find include file 'nowhere.td'
