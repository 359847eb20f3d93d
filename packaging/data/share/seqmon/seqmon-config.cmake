# Keeps a monitor that `seqmon emit` writes current, in CMake.
#
#     find_package(seqmon REQUIRED)
#     seqmon_add_monitor(<target> NAME <name> SPEC <file> [OPTIONS <flag>...])
#
# This adds <name>.c to the target, and the folder of <name>.h to its include path. Both are emitted
# again after an edit of the file or of anything that it includes. A file whose text stays the same
# keeps its time, so nothing is compiled for it. SEQMON_EXECUTABLE is the command.

if(CMAKE_VERSION VERSION_LESS 3.20)
  message(FATAL_ERROR "seqmon needs CMake 3.20 or later, for depfiles")
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

find_program(SEQMON_EXECUTABLE seqmon
  HINTS "${CMAKE_CURRENT_LIST_DIR}/../../bin" "${CMAKE_CURRENT_LIST_DIR}/../../Scripts"
  NO_CMAKE_FIND_ROOT_PATH REQUIRED)

function(seqmon_add_monitor target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "NAME;SPEC" "OPTIONS")
  if(NOT DEFINED arg_NAME OR NOT DEFINED arg_SPEC OR DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR
      "usage: seqmon_add_monitor(<target> NAME <name> SPEC <file> [OPTIONS <flag>...])")
  endif()
  if(NOT CMAKE_C_COMPILER_LOADED)
    message(FATAL_ERROR "a seqmon monitor is C: add C to the languages of project()")
  endif()
  cmake_path(ABSOLUTE_PATH arg_SPEC)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/seqmon/${target}")
  set(stem "${folder}/${arg_NAME}")
  add_custom_command(
    OUTPUT "${stem}.stamp"
    BYPRODUCTS "${stem}.h" "${stem}.c"
    COMMAND "${SEQMON_EXECUTABLE}" emit "${arg_SPEC}" --lang c --name "${arg_NAME}"
      --output "${folder}" --depfile "${stem}.d" --stamp "${stem}.stamp" ${arg_OPTIONS}
    DEPENDS "${SEQMON_EXECUTABLE}"
    DEPFILE "${stem}.d"
    COMMENT "Emitting the monitor ${arg_NAME}"
    VERBATIM)
  add_custom_target("${target}_seqmon_${arg_NAME}" DEPENDS "${stem}.stamp")
  add_dependencies("${target}" "${target}_seqmon_${arg_NAME}")
  target_sources("${target}" PRIVATE "${stem}.h" "${stem}.c")
  target_include_directories("${target}" PUBLIC "$<BUILD_INTERFACE:${folder}>")
endfunction()

cmake_policy(POP)
