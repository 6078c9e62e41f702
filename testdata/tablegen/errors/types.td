def a { int x = "s"; }  // ### 'x' of type 'int' cannot hold '"s"' of type 'string'
//---
def a {  // ### field 'x' of 'a' cannot be fully resolved
  bits<2> x = 4;
}
//---
def a { int x = x; }  // ### cannot be assigned to itself
//---
def a { bits<2> x; let x{0, 0} = 0; }  // ### bit 0 of 'x' is set twice
//---
def a { int x; let x{0} = 0; }  // ### not of a bits type
//---
defvar v = 0b10{2};  // ### there is no bit 2
//---
defvar v = [1, "s"]
  ;  // ### have no type in common
//---
defvar v = [];  // ### the list's type is not known
//---
class C<int a> { int x = a; }
def a : C;  // ### template argument 'C:a' needs a value
//---
class C<int a> { int x = a; }
def a : C<1,
          2>;  // ### too many template arguments
//---
class C<int a> { int x = a; }
def a : C<"s">;  // ### of type 'int' cannot be
//---
class C<int a, int b> { int x = !add(a, b); }
def a : C<1, a = 2>;  // ### is given twice
//---
class C<int a, int b> { int x = !add(a, b); }
def a : C<b = 1, 2>;  // ### cannot follow a named one
//---
class A { int x; } class B { string x = "s"; }
def a : A, B;  // ### it is already a 'int'
//---
class A; class B;
defset list<A> S = {
  def b : B;  // ### does not belong in a defset of 'A'
}
//---
def a { string s = !add(1, 2); }  // ### but !add gives 'int'
//---
defvar v = !sub(3, 2, 1);  // ### takes two operands, not 3
//---
defvar v = !head([]<int>);  // ### a list with a first element
//---
defvar v = !foldl(0, [1], a, b, "s");  // ### must have the first operand's type
//---
foreach i = "s" in def a;  // ### expected a known int or a range
