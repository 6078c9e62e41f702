// Tally, a dialect that counts.

include "mlir/IR/OpBase.td"
include "mlir/Interfaces/SideEffectInterfaces.td"

def Tally_Dialect : Dialect {
  let name = "tally";
  let cppNamespace = "::tally";
  let summary = "Counters that only go up";
}

class Tally_Op<string mnemonic, list<Trait> traits = []> : Op<Tally_Dialect, mnemonic, traits # [Pure]> {
  let results = (outs I32:$count);
}

def Tally_ZeroOp : Tally_Op<"zero"> {
  let summary = "A counter that has counted nothing";
  let assemblyFormat = "attr-dict";
}

def Tally_StepOp : Tally_Op<"step"> {
  let summary = "A counter, one step on";
  let arguments = (ins I32:$before);
  let assemblyFormat = "$before attr-dict";
}
