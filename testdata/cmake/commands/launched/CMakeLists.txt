set_property(DIRECTORY PROPERTY RULE_LAUNCH_CUSTOM "sh ${CMAKE_CURRENT_SOURCE_DIR}/launcher.sh")
add_custom_target(launched ALL
  COMMAND $<TARGET_FILE:copy-tblgen> ${PROJECT_SOURCE_DIR}/a.td -o launched.inc)
