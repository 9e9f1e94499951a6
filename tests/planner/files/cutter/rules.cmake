# Debian's ezdxf is installed for the system's interpreter alone.
add_test(NAME CutterFiles.ReadBackIndependently
  COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_LIST_DIR}/cutter_files_test.py $<TARGET_FILE:tiltd>)
