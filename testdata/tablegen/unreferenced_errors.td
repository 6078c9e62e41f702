def a { int n = 1; let append n = 2; }  // ### 'let append' needs a list, string, code or dag, but 'n' is of type 'int'
//---
def a { bits<2> b = 0; let prepend b{0} = 1; }  // ### 'let prepend' cannot set a range of bits
//---
def a { list<int> l = [1]; let append l = ?; }  // ### cannot add '?' to 'l'
//---
class C { list<int> l = [1]; }
let append l = "s" in  // ### 'l' of type 'list<int>' cannot hold
def a : C;
//---
def a { let append missing = [1]; }  // ### has no field 'missing'
//---
def a { list<int> l; let insert l = [1]; }  // ### expected '='
//---
defvar v = !sort(x, 1, x);  // ### !sort needs a list here
//---
defvar v = !sort(x, [[1]], x);  // ### the key of !sort must be a bit, bits, int or string
//---
defvar v = !sort(x, [1], ?);  // ### the key of !sort must be a bit, bits, int or string
//---
defvar v = !switch(1, 1: "a");  // ### the default, which !switch must have
//---
defvar v = !switch(1, "one": "a", "b");  // ### !switch needs a value of type 'int' here
//---
defvar v = !switch([1], [1]: "a", "b");  // ### !switch needs a bit, bits, int, string or record here
//---
defvar v = !switch(1, 1: "a", 2);  // ### the results of !switch
//---
class Wide<bits<8> c> { bits<8> v = c; }
multiclass Inner<bits<8> c> { def _x : Wide<c>; }
multiclass Outer<bits<4> c> : Inner<c>;  // ### template argument 'Inner::c' of type 'bits<8>' cannot be
defm Y : Outer<5>;
//---
class Steps<int lo, int hi> {
  int next = !add(lo, 1);
  list<int> all = !if(!le(next, hi), !listconcat([lo], Steps<!add(lo, 1), hi>.all), []);
}
def Run : Steps<0, 3>;  // ### class 'Steps' keeps instantiating itself
