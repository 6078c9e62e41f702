// What the random tables leave out: instructions, intrinsics and the legacy class.
include "llvm/TableGen/SearchableTable.td"
include "llvm/Target/Target.td"

def Info : InstrInfo;
def Machine : Target { let InstructionSet = Info; }
def R : Register<"r">;
def Registers : RegisterClass<"M", [i32], 32, (add R)>;

class Own : Instruction {
  let Namespace = "M";
  let OutOperandList = (outs);
  let InOperandList = (ins);
}
def I10 : Own;
def I9 : Own;
def Pseudo : Own { let isPseudo = true; }

class Row<Instruction instruction, Intrinsic intrinsic, bit dense> {
  Instruction Opcode = instruction;
  Intrinsic ID = intrinsic;
  bit Dense = dense;
}
def : Row<I9, int_x86_rdtsc, true>;
def : Row<I10, int_trap, true>;
def : Row<Pseudo, int_aarch64_clrex, true>;
def : Row<COPY, int_abs, false>;

let FilterClass = "Row", Fields = ["Opcode", "ID"], PrimaryKey = ["Opcode"] in {
  def Sparse : GenericTable { let PrimaryKeyName = "findSparse"; }
  def Dense : GenericTable {
    let PrimaryKeyName = "findDense";
    let FilterClassField = "Dense";
  }
}
def findByID : SearchIndex {
  let Table = Sparse;
  let Key = ["ID"];
  let EarlyOut = true;
}

class Legacy<string name, bits<4> encoding> : SearchableTable {
  let SearchableFields = ["Name", "Encoding"];
  let EnumValueField = "Encoding";
  string Name = name;
  bits<4> Encoding = encoding;
}
class Heir<string name> : Legacy<name, 3> { bit More = true; }
def : Legacy<"b", 1>;
def : Legacy<"a", 2>;
def : Heir<"c">;
