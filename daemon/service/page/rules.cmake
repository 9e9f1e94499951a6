# Embeds each file of the page, and writes PageFile(), which finds them by name.
file(GLOB page_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_LIST_DIR}
     ${CMAKE_CURRENT_LIST_DIR}/*.html ${CMAKE_CURRENT_LIST_DIR}/*.css
     ${CMAKE_CURRENT_LIST_DIR}/*.js ${CMAKE_CURRENT_LIST_DIR}/*.svg)
foreach(page_file IN LISTS page_files)
  string(MAKE_C_IDENTIFIER "Page_${page_file}" page_function)
  tiltd_embed(tiltd_daemon_service ${page_function} ${CMAKE_CURRENT_LIST_DIR}/${page_file})
  string(APPEND page_declarations "std::string_view ${page_function}();\n")
  string(APPEND page_cases "  if (name == \"${page_file}\") return ${page_function}();\n")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/embedded/page_files.cpp CONTENT [[
#include "daemon/service/page/page.hpp"
namespace tiltd {
@page_declarations@
std::optional<std::string_view> PageFile(std::string_view name) {
@page_cases@  return std::nullopt;
}
}
]] @ONLY)
if(NOT TILTD_LINT)
  target_sources(tiltd_daemon_service PRIVATE ${PROJECT_BINARY_DIR}/embedded/page_files.cpp)
endif()
