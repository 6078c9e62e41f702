# A project that builds its own tool, as LLVM does, and whose other commands must come through unharmed.
cmake_minimum_required(VERSION 3.18)
project(commands LANGUAGES C)
project(again LANGUAGES C)

# It has a wrapper of its own, and in one folder a launcher.
function(add_custom_target name)
  _add_custom_target(${name} ${ARGN} COMMENT "Wrapped")
endfunction()
add_subdirectory(launched)

# This changes what a depfile's relative paths mean, and was not yet set when the project began.
cmake_policy(SET CMP0116 NEW)
add_subdirectory(generated)
add_subdirectory(tool)

add_custom_command(OUTPUT shell.txt
  COMMAND cd . && NAME=value env | grep ^NAME= > shell.txt
  COMMAND if test -f shell.txt \; then echo found >> shell.txt \; fi)
add_custom_command(OUTPUT words.txt VERBATIM
  COMMAND printf "<%s>" "a;b" "two words" "]==]" "\${x}" not-a-tblgen > words.txt)
add_custom_target(others ALL DEPENDS shell.txt words.txt)
