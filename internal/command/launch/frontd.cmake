# Puts a build's TableGen runs through frontd. `frontd launch --cmake` writes this file, for CMAKE_PROJECT_INCLUDE.
#
# It wraps add_custom_command and add_custom_target. Each COMMAND whose program is named *-tblgen gets `frontd launch`
# in front of it, and every other argument is passed on untouched. RULE_LAUNCH_CUSTOM would be shorter, but it goes in
# front of all commands, which breaks those that begin with `cd`, `if` or `NAME=value`, and a project may set it itself.

get_property(_frontd_is_loaded GLOBAL PROPERTY _frontd_executable SET)
if(_frontd_is_loaded)
  return()
endif()
set(_frontd_executable "@EXECUTABLE@")
set_property(GLOBAL PROPERTY _frontd_executable "${_frontd_executable}")

if(CMAKE_VERSION VERSION_LESS 3.18)
  message(WARNING "TableGen runs without frontd, which needs CMake 3.18 or later")
  return()
endif()

# The build folder gets a copy of this file, so that it still works once frontd's own folder has been cleared.
if("${CMAKE_CURRENT_LIST_FILE}" STREQUAL "$CACHE{CMAKE_PROJECT_INCLUDE}")
  set(_frontd_copy "${CMAKE_BINARY_DIR}/frontd.cmake")
  if(NOT "${CMAKE_CURRENT_LIST_FILE}" STREQUAL "${_frontd_copy}")
    configure_file("${CMAKE_CURRENT_LIST_FILE}" "${_frontd_copy}" COPYONLY)
    set_property(CACHE CMAKE_PROJECT_INCLUDE PROPERTY VALUE "${_frontd_copy}")
  endif()
endif()

# If frontd is removed, the build configures itself again, and goes on without it.
if(NOT EXISTS "${_frontd_executable}")
  message(WARNING "TableGen runs without frontd, which is no longer at ${_frontd_executable}")
  return()
endif()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${_frontd_executable}")

set(FRONTD_NATIVE_BY "" CACHE STRING "What a TableGen result is kept under: reads, records or sources")
set_property(CACHE FRONTD_NATIVE_BY PROPERTY STRINGS "" reads records sources)
set(FRONTD_NATIVE_CHECK OFF CACHE BOOL "Run each TableGen tool anyway, and fail if a remembered result differs")
set(FRONTD_EXPLAIN OFF CACHE BOOL "Say whether each TableGen tool ran, and why")
if(NOT "${FRONTD_NATIVE_BY}" MATCHES "^(reads|records|sources)?$")
  message(FATAL_ERROR "FRONTD_NATIVE_BY is \"${FRONTD_NATIVE_BY}\", and must be reads, records or sources")
endif()

# Sets `result` to the words that take the place of a TableGen tool at the start of a COMMAND.
function(_frontd_launch result program)
  get_property(words GLOBAL PROPERTY _frontd_executable)
  list(APPEND words launch)
  if(FRONTD_NATIVE_BY)
    list(APPEND words "--native-by-${FRONTD_NATIVE_BY}")
  endif()
  if(FRONTD_NATIVE_CHECK)
    list(APPEND words --native-check)
  endif()
  if(FRONTD_EXPLAIN)
    list(APPEND words --explain)
  endif()

  # CMake takes only a COMMAND's first word for the name of a target, and that target may be defined later.
  if(program MATCHES "^[A-Za-z0-9_.:+-]+$")
    set(is_imported FALSE)
    if(TARGET "${program}")
      get_target_property(is_imported "${program}" IMPORTED)
    endif()
    if(CMAKE_CROSSCOMPILING AND NOT is_imported)
      set(${result} "${program}" PARENT_SCOPE) # it may need an emulator
      return()
    endif()
    set(type "$<$<TARGET_EXISTS:${program}>:$<TARGET_PROPERTY:${program},TYPE>>")
    set(is_target "$<STREQUAL:${type},EXECUTABLE>")
    set(program "$<${is_target}:$<TARGET_FILE:${program}>>$<$<NOT:${is_target}>:${program}>")
  endif()
  set(${result} ${words} "${program}" PARENT_SCOPE)
endfunction()

# To define a command again renames the old one, with "_" in front. Each wrapper is defined under two names in turn,
# which leaves CMake's own command under a third, where a project that has a wrapper of its own does not displace it.
foreach(_frontd_command add_custom_command add_custom_target)
  while(COMMAND _${_frontd_command})
    set(_frontd_command _${_frontd_command})
  endwhile()
  foreach(_frontd_name ${_frontd_command} _${_frontd_command})
    set_property(GLOBAL PROPERTY _frontd_builtin_for_${_frontd_name} __${_frontd_command})

    function(${_frontd_name})
      # The call names each argument by its variable, which alone keeps semicolons and empty strings as they are.
      set(arguments "")
      set(previous "")
      set(index 0)
      while(index LESS ARGC)
        set(word "${ARGV${index}}")
        if(previous MATCHES "^COMMAND$" AND word MATCHES "^[^;]*-tblgen(-[0-9.]+)?>?$")
          _frontd_launch(launched${index} "${word}")
          string(APPEND arguments " \${launched${index}}")
        else()
          string(APPEND arguments " \"\${ARGV${index}}\"")
        endif()
        set(previous "${word}")
        math(EXPR index "${index} + 1")
      endwhile()

      # A function has the policies of the place where it was defined, and the command must have its caller's.
      set(settings "")
      foreach(policy CMP0002 CMP0037 CMP0040 CMP0046 CMP0050 CMP0112 CMP0116 CMP0147 CMP0171 CMP0175)
        if(POLICY ${policy})
          cmake_policy(GET ${policy} own)
          cmake_policy(GET ${policy} callers PARENT_SCOPE)
          if(callers MATCHES "NEW" AND NOT own MATCHES "NEW")
            string(APPEND settings "cmake_policy(SET ${policy} NEW)\n")
          elseif(NOT callers STREQUAL own)
            string(APPEND settings "cmake_policy(SET ${policy} OLD)\n")
            set(CMAKE_WARN_DEPRECATED OFF) # the project has been told already
          endif()
        endif()
      endforeach()

      get_property(builtin GLOBAL PROPERTY _frontd_builtin_for_${CMAKE_CURRENT_FUNCTION})
      cmake_policy(PUSH)
      cmake_language(EVAL CODE "${settings}${builtin}(${arguments})")
      cmake_policy(POP)
    endfunction()
  endforeach()
endforeach()
