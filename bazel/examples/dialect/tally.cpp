#include "mlir/Bytecode/BytecodeOpInterface.h"
#include "mlir/IR/Builders.h"
#include "mlir/IR/Dialect.h"
#include "mlir/IR/OpImplementation.h"
#include "mlir/Interfaces/SideEffectInterfaces.h"

#include "tally/Dialect.h.inc"
#define GET_OP_CLASSES
#include "tally/Ops.h.inc"

#include "tally/Dialect.cpp.inc"
#define GET_OP_CLASSES
#include "tally/Ops.cpp.inc"

void tally::TallyDialect::initialize() {
  addOperations<
#define GET_OP_LIST
#include "tally/Ops.cpp.inc"
      >();
}
