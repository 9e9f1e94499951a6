# What is installed beside the program, and the Debian package made of it.
install(DIRECTORY ${PROJECT_SOURCE_DIR}/config/ DESTINATION ${CMAKE_INSTALL_DATADIR}/tiltd)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR}
        PATTERN sources EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/70-tiltd.rules DESTINATION lib/udev/rules.d)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/tiltd.sysusers DESTINATION lib/sysusers.d RENAME tiltd.conf)

install(CODE "
  set(program \"$<TARGET_FILE:tiltd>\")
  set(staging \"${PROJECT_BINARY_DIR}/packaging\")
  set(bin_dir \"${CMAKE_INSTALL_BINDIR}\")
  set(data_dir \"${CMAKE_INSTALL_DATADIR}\")
  set(doc_dir \"${CMAKE_INSTALL_DOCDIR}\")
  set(man_dir \"${CMAKE_INSTALL_MANDIR}\")
  include(\"${CMAKE_CURRENT_LIST_DIR}/install_generated.cmake\")")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The tiltd project")
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
    GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Turns a shape into a maze and moves, drives the coils through an Arduino Mega,
and confirms each tilt by camera. Includes the firmware and a virtual rig.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Before revision 4, libserialport cannot open a port on current kernels.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "avrdude, fonts-dejavu-core, libserialport0 (>= 0.1.1-4), systemd | systemd-standalone-sysusers")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "arduino-core-avr, bash-completion, fonts-wqy-microhei, udev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${CMAKE_CURRENT_LIST_DIR}/debian/postinst ${CMAKE_CURRENT_LIST_DIR}/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# With its files in their usual place CPack makes a target of its own, which builds every test.
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/packaging/CPackConfig.cmake)
set(CPACK_SOURCE_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/packaging/CPackSourceConfig.cmake)
include(CPack)
add_custom_target(package USES_TERMINAL DEPENDS tiltd
  COMMAND ${CMAKE_CPACK_COMMAND} --config ${PROJECT_BINARY_DIR}/packaging/CPackConfig.cmake)
