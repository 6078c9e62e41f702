#ifndef TOY_FORMATS
#define TOY_FORMATS

include "toy/Registers.td"

def ops;
def imm5;

// Every instruction is 16 bits: opcode, format, destination, source, and one more operand.
class Instruction<bits<4> opcode, bit isImmediate, string mnemonic, dag last> {
  bits<16> Inst;
  bits<3> rd;
  bits<3> rs;
  let Inst{15...12} = opcode;
  let Inst{11} = isImmediate;
  let Inst{10...8} = rd;
  let Inst{7...5} = rs;

  dag Operands = !con((ops GPR:$rd, GPR:$rs), last);
  string AsmString = mnemonic # " $rd, $rs, $" # !getdagname(last, 0);
  bit isCommutable = false;
}

multiclass Arithmetic<bits<4> opcode, bit commutes = false> {
  let isCommutable = commutes in
  def rr : Instruction<opcode, false, !tolower(NAME), (ops GPR:$rt)> {
    bits<3> rt;
    let Inst{4...0} = {0, 0, rt};
  }
  def ri : Instruction<opcode, true, !tolower(NAME) # "i", (ops imm5:$imm)> {
    bits<5> imm;
    let Inst{4...0} = imm;
  }
}

#endif // TOY_FORMATS
