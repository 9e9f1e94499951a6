# A real rig. Copy this file to ~/.config/tiltd/rig.yaml, or to /etc/tiltd/rig.yaml for the service,
# and go through the checklist in docs/building-a-rig.md.
#
# Every value shown is the default, which describes the paper's rig. Those marked MEASURE are
# estimates, and the coils' protection is only as good as they are.
format: 1
kind: real

workspace:
  tile_mm: 0.5   # A tile's edge, which is one cell of a maze.
  width_mm: 43   # The room for a maze between the coils.
  length_mm: 62

board:  # The Mega, with its drivers and coils.
  port: ""  # Empty finds a genuine Mega. A CH340 clone must be named, such as /dev/ttyUSB0.

  drivers:
    mode: rc                     # Or packet. The SyRens' switches must agree.
    pins: [7, 11, 9, 12, 8, 10]  # R/C mode: the pins of outputs 1 to 6.
    neutral_pulse_us: 1500       # The pulse for no current, by the SyRen's manual.

  coils:
    supply_V: 24                 # MEASURE
    resistance_ohm: 7.9          # MEASURE one coil at 20 °C; take the lowest.
    heat_capacity_J_per_K: 1070  # MEASURE: 385 for each kilogram of copper.
    cooling_time_s: 2100         # Time to lose 63% of its heat. If unsure, raise it.
    ambient_C: 25                # The warmest that the room gets.

  limits:                # The firmware enforces these; see docs/safety.md.
    coil_current_A: 3
    total_current_A: 12  # At most what the supply can give.
    slew_A_per_s: 30
    on_time_s: 60
    temperature_C: 80

  sensors:               # Optional. Each list names outputs 1 to 6 as x1, x2, y1, y2, top, bottom.
    thermistors: []
    current_sensors: []

field:                   # See docs/fields.md.
  inductance_H: 0.21     # MEASURE a side coil with its core; only field programs use it.
  turns: 1200
  outer_diameter_mm: 127.5
  bore_mm: 73.1
  length_mm: 56
  separation_mm: 127.5   # Between the faces of opposite coils.
  cores: true            # Iron cores in the four side coils.
  scale: 1               # A gaussmeter's reading divided by the field that `tiltd jog` shows.

# `tiltd calibrate` writes this section. As the maze is drawn, x1 stands on its right, x2 on its
# left, y1 beyond its first row and y2 beyond its last.
calibration:
  x1: {output: 1, reversed: false, gain: 1}
  x2: {output: 2, reversed: false, gain: 1}
  y1: {output: 3, reversed: false, gain: 1}
  y2: {output: 4, reversed: false, gain: 1}
  top: {output: 5, reversed: false, gain: 1}
  bottom: {output: 6, reversed: false, gain: 1}

camera:
  kind: ieee1394  # Or v4l2 for a USB camera, or file for a video or an image.
  device: ""      # Empty takes the only camera. Else its GUID, its /dev/video* or the file.
  width_px: 640
  height_px: 480
  fps: 60
  shutter_ms: 8   # Shorter than a frame. If too dark, add light: a longer one smears tiles.
  shutter_raw: -1 # For a FireWire camera that takes no milliseconds; see docs/cameras.md.
  gain: 0         # From 0 to 1.

vision:              # See docs/vision.md.
  orientation: auto  # How a maze lies in the picture. `tiltd calibrate` writes it.

control:
  drive: coils        # Or hand: see examples/hand-tilt.yaml.
  gradient_mT_m: 900  # The pull of a move. Without cores these coils give about 140 at most.
