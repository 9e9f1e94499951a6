# Turns folders into targets.

# The library tiltd_<folder>, from every source below <folder>.
function(tiltd_folder folder)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" EXCLUDE)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${folder}/*.cpp)
  foreach(pattern IN LISTS arg_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX "^${pattern}")
  endforeach()
  add_library(tiltd_${folder} STATIC ${sources})
endfunction()

# Includes the rules.cmake of every subfolder that has build rules of its own.
macro(tiltd_include_rules)
  foreach(rules_folder ${ARGN})
    file(GLOB_RECURSE rules_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${rules_folder}/rules.cmake)
    foreach(rules_file IN LISTS rules_files)
      include(${rules_file})
    endforeach()
  endforeach()
endmacro()

# Compiles <file> into <target>. Declare it as: namespace tiltd { std::string_view <function>(); }
function(tiltd_embed target function file)
  set(source ${PROJECT_BINARY_DIR}/embedded/${function}.cpp)
  add_custom_command(OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -Dfunction=${function} -Dinput=${file} -Doutput=${source}
            -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${file} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
  if(NOT TILTD_LINT)
    target_sources(${target} PRIVATE ${source})
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()
