# Runs during installation, when the prefix is final and the program can describe itself.
get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/." ABSOLUTE)
foreach(name bin_dir data_dir doc_dir man_dir)
  cmake_path(ABSOLUTE_PATH ${name} BASE_DIRECTORY "${prefix}")
endforeach()

# Each installation stages by itself, so two may run at once and none leaves root's files behind.
string(RANDOM unique)
string(APPEND staging "/${unique}")

configure_file("${CMAKE_CURRENT_LIST_DIR}/tiltd.service.in" "${staging}/tiltd.service" @ONLY)
execute_process(COMMAND "${program}" reference man COMMAND gzip -9n
                OUTPUT_FILE "${staging}/tiltd.1.gz" COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND "${program}" reference bash
                OUTPUT_FILE "${staging}/tiltd" COMMAND_ERROR_IS_FATAL ANY)

file(INSTALL "${staging}/tiltd.service" DESTINATION "${prefix}/lib/systemd/system")
file(INSTALL "${staging}/tiltd.1.gz" DESTINATION "${man_dir}/man1")
file(INSTALL "${staging}/tiltd" DESTINATION "${data_dir}/bash-completion/completions")
file(REMOVE_RECURSE "${staging}")
