include "registers.td"

#ifdef WIDE
defvar width = 64;
#else
defvar width = 32;
#endif

foreach i = 0...2 in
  def R#i : Register<"r" # i, i, width>;

multiclass Halves<Register whole> {
  let Aliases = [whole] in {
    def L : Register<!strconcat(whole.Name, "l"), whole.Number, !div(whole.Size, 2)>;
    def H : Register<whole.Name # "h", {1, whole.Number{2...0}}, 8> { let Reserved = true; }
  }
}
defm R0 : Halves<R0>;

defset list<Register> Extra = {
  if !gt(width, 16) then
    def : Register<"extra", 7>;
}
assert !eq(!size(Extra), 1), "there is one more";

def add;
def General : Set { let Elements = (add R0:$first, R1, R2); }
def Numbers : GenericEnum { let FilterClass = "Register"; }
