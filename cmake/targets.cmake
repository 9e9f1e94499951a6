# Turns rooms into targets.

# Makes the library tiltd_<folder with underscores> from the sources below <folder>. Left out are a
# program's main.cpp, and a module/, which is loaded and not linked.
function(tiltd_room folder)
  cmake_parse_arguments(PARSE_ARGV 1 room BUILT_ELSEWHERE ONLY_FOR "USES;LIBRARIES")
  if(room_BUILT_ELSEWHERE)
    return()
  endif()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main.cpp$|/module/")
  string(REPLACE / _ target tiltd_${folder})
  list(TRANSFORM room_USES REPLACE / _)
  list(TRANSFORM room_USES PREPEND tiltd_)
  if(sources)
    add_library(${target} STATIC EXCLUDE_FROM_ALL ${sources})
    target_link_libraries(${target} PUBLIC ${room_USES} ${room_LIBRARIES})
  else()
    add_library(${target} INTERFACE)
  endif()
endfunction()

# Links <target> to every room that <source>s include.
function(tiltd_link_included_rooms target)
  foreach(source IN LISTS ARGN)
    file(STRINGS ${source} includes REGEX "^#include \"")
    foreach(include IN LISTS includes)
      string(REGEX REPLACE "^#include \"(.*)\".*" "\\1" folder "${include}")
      while(folder MATCHES "^(.*)/")
        set(folder ${CMAKE_MATCH_1})
        string(REPLACE / _ room tiltd_${folder})
        if(TARGET ${room})
          list(APPEND rooms ${room})
          break()
        endif()
      endwhile()
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES rooms)
  target_link_libraries(${target} PRIVATE ${rooms})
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
