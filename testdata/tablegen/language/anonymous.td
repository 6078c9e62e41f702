// The numbering of anonymous records shows the order of evaluation.

def op;
class Box<int n> { int N = n; }
class Flag<bit b> { bit B = b; }

// Equal instances are one def, unless their arguments are written differently.
def same { list<Box> L = [Box<1>, Box<!add(0, 1)>, Box<n = 1>]; }

// A dag's arguments come before its operator.
class Order<int n> { dag D = (Box<n> Box<!add(n, 1)>); }
def order : Order<10>;

// !if leaves the other arm alone; !cond does not.
class Lazy<int n> {
  Box If = !if(n, Box<!add(n, 20)>, Box<!add(n, 30)>);
  Box Cond = !cond(n: Box<!add(n, 40)>, true: Box<!add(n, 50)>);
}
def lazy : Lazy<1>;

class Factorial<int n> { int R = !if(!le(n, 1), 1, !mul(n, Factorial<!sub(n, 1)>.R)); }
def factorial { int R = Factorial<4>.R; }

// The first copy of a def keeps the number that it got when it was read.
multiclass Twice<int n> {
  def : Box<n>;
  foreach i = [1, 2] in def : Box<!add(n, i)> { string Own = !cast<string>(i); }
}
defm : Twice<100>;
defm Named : Twice<200>;
if false then def : Box<-1>;
def : Box<-2>;

// A multiclass's arguments to its parent are not converted, so 0 is not the default's 0.
multiclass Base<bit b = 0> { def _x { Flag F = Flag<b>; } }
multiclass Explicit : Base<0>;
defm Default : Base;
defm Explicit : Explicit;

// An anonymous defm in a loop makes one name twice, and the first def stays.
multiclass One<int n> { def _one : Box<n>; }
foreach i = 1...2 in defm : One<i>;
