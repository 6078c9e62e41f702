// Every operator, both on constants and on template arguments that are bound later.

def op;
def other;
class Shape<int sides> { int Sides = sides; }
class Round : Shape<0>;
def Square : Shape<4>;
def Disc9 : Round;
def Disc10 : Round;

class Numbers<int a, int b> {
  list<int> Sums = [!add(a, b, 1), !sub(a, b), !mul(a, b, 2), !div(a, b)];
  list<int> Logic = [!and(a, b), !or(a, b), !xor(a, b), !not(a), !and(0, a), !or(-1, b)];
  list<int> Shifts = [!shl(a, b), !sra(a, b), !srl(a, b), !logtwo(b)];
  list<bit> Order = [!eq(a, b), !ne(a, b), !lt(a, b), !le(a, b), !gt(a, b), !ge(a, b)];
  string Sign = !cond(!lt(a, 0): "negative", !eq(a, 0): "zero", true: "positive");
  int Larger = !if(!gt(a, b), a, b);
  list<list<int>> Ranges = [!range(b), !range(a, b), !range(b, a, -3), !range(Sums)];
}
def numbers : Numbers<-7, 3>;

class Strings<string s, code c> {
  string Joined = !strconcat(s, "-", s);
  string StaysCode = !strconcat(s, c);
  list<string> Cases = [!toupper(s), !tolower(s)];
  list<string> Parts = [!substr(s, 1), !substr(s, 1, 2), !subst("a", "AA", s), !repr(s)];
  list<int> Found = [!find(s, "an"), !find(s, "an", 2), !find(s, "z"), !size(s), !empty(s)];
  list<bit> Matches = [!match(s, "^B(an)+a$"), !match(s, "[[:digit:]]"), !match(s, "\\B"), !lt(s, "b")];
  string Woven = !interleave([s, "x"], ", ") # !interleave([1, 0b11, true], "/");
}
def strings : Strings<"Banana", [{ return; }]>;

class Lists<list<int> l> {
  int First = !head(l);
  list<int> Rest = !tail(l);
  list<int> Twice = !listconcat(l, l, [0]);
  list<int> Fewer = !listremove(l, [2, 9]);
  list<int> Flat = !listflatten([l, [7]]);
  list<string> Splat = !listsplat("x", !size(l));
  list<int> Squares = !foreach(x, l, !mul(x, x));
  list<int> Odd = !filter(x, l, !and(x, 1));
  int Total = !foldl(0, l, sum, x, !add(sum, x));
  list<int> Slices = l[2...0, 1] # l[0,] # l[[1, 1]] # l[0-1];
  int Element = l[!sub(!size(l), 1)];
}
def lists : Lists<[1, 2, 3]>;

class Dags<dag d> {
  dag Longer = !con(d, (op 9:$z), (? $w));
  dag Built = !dag(other, [1, ?], ["a", "b"]);
  dag Mapped = !foreach(x, !setdagarg(d, 0, op), !subst(Square, Disc9, x));
  list<dag> Changed = [!setdagop(d, other), !setdagopname(d, "o"), !setdagarg(d, "s", 0), !setdagname(d, 0, "n")];
  dag Operator = (!getdagop(d) !getdagopname(d), !getdagname(d, 1), !size(d));
  Shape Argument = !getdagarg<Shape>(d, "s");
  field string WrongType = !getdagarg<string>(d, 0);
}
def dags : Dags<(op:$root 1, Square:$s, (other Square))>;

class Types<Shape s, string name> {
  list<bit> Tests = [!isa<Round>(s), !isa<Shape>(s), !exists<Round>(name), !exists<Shape>("nothing")];
  Shape ByName = !cast<Shape>(name);
  string Name = !cast<string>(s);
  int Known = !initialized(s);
  list<Round> Discs = !instances<Round>();
  list<Shape> Some = !instances<Shape>("^S");
  string Printed = !repr(s);
}
def types : Types<Square, "Disc10">;
