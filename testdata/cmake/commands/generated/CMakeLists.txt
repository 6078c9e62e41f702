# The tool's target is defined later, and only the COMMAND names it.
add_custom_command(OUTPUT built.inc
  COMMAND copy-tblgen ${PROJECT_SOURCE_DIR}/a.td -o built.inc)
add_custom_command(OUTPUT records.inc
  COMMAND llvm-tblgen-22 -I ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/a.td -o records.inc -d records.d
  DEPFILE records.d)
add_custom_target(generated ALL DEPENDS built.inc records.inc)
