// Multiclasses, loops, conditions, sets and the preprocessor.

class Item<int n> { int N = n; bit Marked = false; }
class Extra<string s> { string S = s # NAME; }

multiclass Pair<int n> {
  def _lo : Item<n>;
  let Marked = true in def NAME # _hi : Item<!add(n, 1)>;
}
multiclass Row<list<int> ns, bit more> : Pair<0> {
  defvar last = !size(ns);
  assert !gt(last, 0), "a row needs items";
  foreach n = ns in
    if !lt(n, last) then defm _ # n : Pair<n>;
    else if more then def before_ # n # NAME : Item<n>;
}

defset list<Item> Outer = {
  defm A : Row<[1, 5], true>, Extra<"a:">;
  defset list<Item> Inner = {
    let N = 9 in defm "" : Pair<1>;
  }
}
def sets { list<Item> O = Outer; list<Item> I = Inner; }

foreach i = {3...1, 7} in foreach j = 0-1 in {
  defvar product = !mul(i, j);
  def cell_ # i # _ # j : Item<product>;
}
if !exists<Item>("later") then def tooEarly; else def asExpected;
def later : Item<0>;

#define ON
#ifdef ON
def on {
  #ifndef ON
  int Never;
  #else /* a comment */ // and another
  int Always = 1;
  #endif
}
#else
def off;
#endif
