// Inheritance, late binding, bits, scopes and types.

class Forward;
class Early : Forward;
class Root { int Depth = 0; }
class Forward : Root;
def gainsRoot : Early;

class Left : Root { let Depth = 1; }
class Right : Root { let Depth = 2; }
def diamond : Left, Right;

class Late<int x, int y = !add(x, 1)> {
  int A = x;
  int Next = !add(A, 1);
  int B = y;
  string Own = NAME;
}
let A = 10 in def outerLet : Late<1>;
def innerLet : Late<y = 5, x = 2> { let A = 20; }

// A default may name a def that has the argument's own name.
def root : Root;
class Shadowing<Root root = root> { Root R = root; }
def shadowing : Shadowing;

deftype Byte = bits<8>;
class Encoding<bits<2> mode> {
  field Byte Inst;
  bits<3> reg;
  bit flag;
  let Inst{7-6} = mode;
  let Inst{3...5} = reg;
  let Inst{2} = flag;
  let Inst{1, 0} = 0b01;
  int Wide = 0x7fffffffffffffff;
  bits<4> Negative = -2;
  bits<4> Picked = { mode, 6{2...1} };
}
def open : Encoding<2>;
let reg<1...0> = 3 in
def closed : Encoding<0b11> { let flag = true; let reg{2} = 0; }

class Node<dag d> { dag Next = d; }
def loop : Node<(root loop)>;

defvar suffix = "_global";
def scopes {
  defvar suffix = "_local";
  string Local = "x" # suffix;
}
def pasted # suffix { string Verbatim = suffix # suffix; string Trailing = "t" #; }
def "any name, even é";
def 9lives { int Unknown; field int Waiting = !add(Unknown, 1); }
