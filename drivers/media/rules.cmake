# The media module: the only code that links FFmpeg, Cairo and Pango, which are too slow to load at
# every start.
pkg_check_modules(ffmpeg REQUIRED IMPORTED_TARGET libavcodec libavformat libavutil libswscale)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo-pdf pangocairo)

file(GLOB media_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/module/*.cpp)
add_library(tiltd_media MODULE ${media_sources})
target_link_libraries(tiltd_media PRIVATE PkgConfig::ffmpeg PkgConfig::cairo opencv::core)
set_target_properties(tiltd_media PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden)
add_dependencies(tiltd_drivers_media tiltd_media)

set(media_folder ${CMAKE_INSTALL_LIBDIR}/tiltd)
install(TARGETS tiltd_media LIBRARY DESTINATION ${media_folder})

# A relative path, so that the installed tree works under any prefix.
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR}
           OUTPUT_VARIABLE libraries_from_program)
set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/codecs.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS
  "TILTD_MEDIA_MODULE=\"tiltd_media.so\";TILTD_MEDIA_FOLDER=\"${libraries_from_program}/tiltd\"")
