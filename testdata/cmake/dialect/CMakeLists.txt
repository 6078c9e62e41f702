# An MLIR dialect outside LLVM's tree. It knows nothing of frontd.
cmake_minimum_required(VERSION 3.20)
project(pond LANGUAGES C CXX)

find_package(MLIR REQUIRED CONFIG)
list(APPEND CMAKE_MODULE_PATH ${MLIR_CMAKE_DIR} ${LLVM_CMAKE_DIR})
include(TableGen)
include(AddLLVM)
include(AddMLIR)
include_directories(${MLIR_INCLUDE_DIRS})

set(LLVM_TARGET_DEFINITIONS Ops.td)
mlir_tablegen(Ops.h.inc -gen-op-decls)
mlir_tablegen(Ops.cpp.inc -gen-op-defs)
mlir_tablegen(Dialect.h.inc -gen-dialect-decls -dialect=pond)
mlir_tablegen(Ops.md -gen-op-doc)
set(LLVM_TARGET_DEFINITIONS Pats.td)
mlir_tablegen(Pats.inc -gen-rewriters)
add_public_tablegen_target(PondIncGen)

# This stands for the C++ that includes a generated file.
add_custom_command(OUTPUT user.stamp
  COMMAND ${CMAKE_COMMAND} -E touch user.stamp
  DEPENDS ${CMAKE_BINARY_DIR}/Ops.h.inc
  COMMENT "Compiling the user")
add_custom_target(user ALL DEPENDS user.stamp)
add_dependencies(user PondIncGen)
