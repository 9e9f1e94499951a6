# Beast is slow to compile, so a change to a neighbouring file must not rebuild this one.
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/http_server.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)
