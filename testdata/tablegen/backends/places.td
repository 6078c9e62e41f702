// Every way for a field or a record to come by its place.
include "places.inc"

defvar number = 5;
defvar names = ["a", "b"];

class Later { string S; }

class Middle<int m> : Base<m> {
  let S = "middle";
  int
    M
      = m;
  let
    B{1-0} = 2;
}

def TwoParents : Middle<1>,
    Other {
  let U
    = 3;
  int O;
}

let U = 4,
    S = "outer" in
def Enclosed : Middle<2> { int M = 9; }

multiclass Inner<int x, list<int> l> {
  def _plain : Middle<x>;
  let U = 8 in
  def _nested : Base<x> { Base R = Base<!add(x, 1)>; }
  foreach i = l in
  def _looped#i : Base<i>;
  def : Later;
}

multiclass Outer<int y> : Inner<y, [y]> {
  defm _again :
    Inner<y, [1, 2]>;
}

let S = "defm" in
defm X : Outer<3>,
  Other;

defset list<Base> set = {
  def
    "quoted" : Base<1>;
  def
    : Base<2>;
}
def "";
defvar record = TwoParents;
