class Base<int a, string s = "x"> {
  int A = a;
  string S = s;
  bits<4> B;
  field bits<2> F = {?, 1};
  code C = [{ hi }];
  int U;
}
class Later;
class Other {
  int A = 7;
  int O = 1;
  bits<4> B = 3;
}
