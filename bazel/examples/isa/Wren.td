// Wren, a 16-bit instruction set with eight registers.

class Register<bits<3> number> {
  bits<3> Number = number;
  string Spelling = !tolower(NAME);
}

foreach i = 0...6 in
  def R#i : Register<i>;
def SP : Register<7>;

class Operand<int width, bit signed = false> {
  int Width = width;
  bit Signed = signed;
  bit IsRegister = false;
}

let IsRegister = true in
  def reg : Operand<3>;
def simm6 : Operand<6, signed = true>;
def uimm9 : Operand<9>;
def simm12 : Operand<12, signed = true>;

def ops;

// The bits of Inst that refer to an unset field are where that operand goes.
class Instruction<bits<4> opcode, dag operands> {
  string Mnemonic = !tolower(NAME);
  dag Operands = operands;
  bits<16> Inst;
  let Inst{15...12} = opcode;
}

class Arithmetic<bits<3> function> : Instruction<0, (ops reg:$rd, reg:$ra, reg:$rb)> {
  bits<3> rd;
  bits<3> ra;
  bits<3> rb;
  let Inst{11...0} = { rd, ra, rb, function };
}

class Immediate<bits<4> opcode> : Instruction<opcode, (ops reg:$rd, reg:$ra, simm6:$imm)> {
  bits<3> rd;
  bits<3> ra;
  bits<6> imm;
  let Inst{11...0} = { rd, ra, imm };
}

// The immediate is split, so that the registers stay where they always are.
class Split<bits<4> opcode> : Instruction<opcode, (ops reg:$ra, reg:$rb, simm6:$imm)> {
  bits<3> ra;
  bits<3> rb;
  bits<6> imm;
  let Inst{11...9} = imm{5...3};
  let Inst{8...3} = { ra, rb };
  let Inst{2...0} = imm{2...0};
}

multiclass Operation<bits<3> function, bits<4> immediateOpcode> {
  def "" : Arithmetic<function>;
  def I : Immediate<immediateOpcode>;
}

defm ADD : Operation<0, 1>;
defm AND : Operation<2, 2>;
defm XOR : Operation<3, 3>;
def SUB : Arithmetic<1>;
def LOAD : Immediate<4>;
def STORE : Split<5>;
def BEQ : Split<6>;

def LUI : Instruction<7, (ops reg:$rd, uimm9:$imm)> {
  bits<3> rd;
  bits<9> imm;
  let Inst{11...0} = { rd, imm };
}

def JUMP : Instruction<8, (ops simm12:$offset)> {
  bits<12> offset;
  let Inst{11...0} = offset;
}

def HALT : Instruction<15, (ops)> {
  let Inst{11...0} = 0xfff;
}
