// A small LLVM target, with a little of everything that llvm-tblgen's backends read.

include "llvm/Target/Target.td"

def FeatureMul : SubtargetFeature<"mul", "HasMul", "true", "Multiplication">;
def FeatureFast : SubtargetFeature<"fast", "IsFast", "true", "Short latencies", [FeatureMul]>;
def HasMul : Predicate<"Subtarget->hasMul()">, AssemblerPredicate<(all_of FeatureMul), "mul">;

let TargetPrefix = "toy" in {
  def int_toy_swap : Intrinsic<[llvm_i32_ty], [llvm_i32_ty], [IntrNoMem]>;
  def int_toy_unused : Intrinsic<[llvm_i32_ty], [llvm_i32_ty, llvm_i32_ty], [IntrNoMem]>;
}

// Registers.

class ToyRegister<string name, int number> : Register<name> {
  let Namespace = "Toy";
  let HWEncoding = number;
}
foreach i = 0...7 in
  def R#i : ToyRegister<"r"#i, i>, DwarfRegNum<[i]>;
def SP : ToyRegister<"sp", 8>, DwarfRegNum<[8]>;
def GPR : RegisterClass<"Toy", [i32], 32, (add (sequence "R%u", 0, 7), SP)>;
def Low : RegisterClass<"Toy", [i32], 32, (add R0, R1, R2, R3)>;

// Calling conventions.

def CC_Toy : CallingConv<[
  CCIfType<[i8, i16], CCPromoteToType<i32>>,
  CCIfType<[i32], CCAssignToReg<[R0, R1, R2]>>,
  CCAssignToStack<4, 4>
]>;
def RetCC_Toy : CallingConv<[CCIfType<[i32], CCAssignToReg<[R0, R1]>>]>;
def CSR : CalleeSavedRegs<(add R4, R5, R6, R7)>;

// Instructions.

def WriteALU : SchedWrite;
def WriteMul : SchedWrite;

class ToyInstruction<bits<4> opcode, string name, dag inputs, list<dag> pattern> : Instruction {
  field bits<16> Inst;
  bits<4> d;
  bits<4> a;
  bits<4> b;
  let Inst{15...12} = opcode;
  let Inst{11...8} = d;
  let Inst{7...4} = a;
  let Inst{3...0} = b;
  let Namespace = "Toy";
  let Size = 2;
  let OutOperandList = (outs GPR:$d);
  let InOperandList = inputs;
  let AsmString = name # " $d, $a, $b";
  let Pattern = pattern;
}

def Nibble : Operand<i32>, ImmLeaf<i32, [{ return isUInt<4>(Imm); }]>;

multiclass Binary<bits<3> opcode, string name, SDNode node, SchedWrite write> {
  def rr : ToyInstruction<{opcode, 0}, name, (ins GPR:$a, GPR:$b), [(set GPR:$d, (node GPR:$a, GPR:$b))]>, Sched<[write]>;
  def ri : ToyInstruction<{opcode, 1}, name # "i", (ins GPR:$a, Nibble:$b), [(set GPR:$d, (node GPR:$a, Nibble:$b))]>, Sched<[write]>;
}

defm ADD : Binary<0, "add", add, WriteALU>;
defm SUB : Binary<2, "sub", sub, WriteALU>;
defm XOR : Binary<4, "xor", xor, WriteALU>;
let Predicates = [HasMul] in
  defm MUL : Binary<6, "mul", mul, WriteMul>;

def : Pat<(shl GPR:$a, (i32 1)), (ADDrr GPR:$a, GPR:$a)>;
def : Pat<(int_toy_swap GPR:$a), (XORri GPR:$a, 15)>;
def : InstAlias<"mov $d, $a", (ADDri GPR:$d, GPR:$a, 0)>;
def : InstAlias<"dec $d", (SUBri GPR:$d, GPR:$d, 1)>;
def : MnemonicAlias<"eor", "xor">;

// Scheduling.

def ToyModel : SchedMachineModel {
  let IssueWidth = 2;
  let CompleteModel = false;
}
let SchedModel = ToyModel in {
  def UnitALU : ProcResource<2>;
  def UnitMul : ProcResource<1>;
  def : WriteRes<WriteALU, [UnitALU]> { let Latency = 1; }
  def : WriteRes<WriteMul, [UnitMul]> { let Latency = 4; }
  def SlowXor : SchedWriteRes<[UnitALU]> { let Latency = 3; }
  def : InstRW<[SlowXor], (instregex "XORr[ri]")>;
}
def : ProcessorModel<"plain", NoSchedModel, []>;
def : ProcessorModel<"quick", ToyModel, [FeatureMul, FeatureFast]>;

defm : RemapAllTargetPseudoPointerOperands<GPR>;
def ToyInstrInfo : InstrInfo;
def Toy : Target {
  let InstructionSet = ToyInstrInfo;
}
