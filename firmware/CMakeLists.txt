# The image for the Mega. One call of avr-g++ takes a second, so it needs no toolchain file.
find_program(AVR_CXX avr-g++ REQUIRED)
find_program(AVR_OBJCOPY avr-objcopy REQUIRED)
file(GLOB core_sources CONFIGURE_DEPENDS core/*.cpp)
file(GLOB chip_sources CONFIGURE_DEPENDS avr/*.cpp)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS *.hpp)
set(image ${CMAKE_CURRENT_BINARY_DIR}/tiltd-mega2560)
add_custom_command(OUTPUT ${image}.elf ${image}.hex ${image}.bin
  COMMAND ${AVR_CXX} -mmcu=atmega2560 -DF_CPU=16000000UL -std=c++14 -O2 -flto -mrelax
          -fno-exceptions -fno-rtti -fno-threadsafe-statics -Wall -Wextra -Wshadow -Werror
          -I ${PROJECT_SOURCE_DIR} ${chip_sources} ${core_sources} -o ${image}.elf
  COMMAND ${AVR_OBJCOPY} -j .text -j .data -O ihex ${image}.elf ${image}.hex
  COMMAND ${AVR_OBJCOPY} -j .text -j .data -O binary ${image}.elf ${image}.bin
  DEPENDS ${chip_sources} ${core_sources} ${headers}
  COMMENT "Building the firmware")
install(FILES ${image}.hex DESTINATION ${CMAKE_INSTALL_DATADIR}/tiltd/firmware)

# The image inside the program, so that flashing and the virtual rig need no file beside it.
add_library(tiltd_firmware_image STATIC)
set_target_properties(tiltd_firmware_image PROPERTIES LINKER_LANGUAGE CXX)
tiltd_embed(tiltd_firmware_image FirmwareImage ${image}.bin)
if(TILTD_LINT)
  target_sources(tiltd_firmware_image PRIVATE protocol/messages.hpp)
endif()
