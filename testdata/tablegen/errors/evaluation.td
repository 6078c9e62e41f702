class C<int n> { int x = !div(1, n); }
def a : C<0>;  // ### divides 1 by zero
//---
def a { int x = !shl(1, 64); }  // ### outside 0...63
//---
def a { int x = !logtwo(0); }  // ### needs a positive number
//---
def a { string s = !substr("abc", 4); }  // ### outside 0...3
//---
def a { list<int> l = !range(0, 1, 0); }  // ### cannot step by 0
//---
def a { list<int> l = [1]; int x = l[1]; }  // ### cannot be fully resolved: [1][1]
//---
class C<int n> { int x = !cond(!eq(n, 1): 1); }
def a : C<2>;  // ### no condition is true
//---
class C;
def a { C c = !cast<C>("b"); }  // ### finds no def named "b"
//---
class C; def b;
def a { C c = !cast<C>("b"); }  // ### !cast<C> finds 'b'
//---
def op;
def a { int x = !getdagarg<int>((op 1), "n"); }  // ### no argument named "n"
//---
class C { int x = 1; }
def a : C { int y = a.x; }  // ### reads its own field
//---
class C<int n> {
  assert !gt(n, 0), "n is " # n;  // ### assertion failed: n is 0
}
def a : C<0>;
//---
dump 1;  // ### dump needs a string
//---
if ? then def a;  // ### the condition is not known
//---
// A wrong name comes before the syntax error that follows it.
def a : Missing {  // ### there is no class 'Missing'
  int x = ;
}
