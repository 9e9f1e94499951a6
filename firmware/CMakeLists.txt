# The wire format, compiled for both sides.
add_library(tiltd_protocol INTERFACE)
