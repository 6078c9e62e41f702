include "llvm/Target/Target.td"

multiclass Arithmetic<string name, int size> {
  def rr : Instruction {
    let Asm = name;
    let Size = !div(8, size);
  }
}

include "ToyInstructions.td"
