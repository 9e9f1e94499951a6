format: 1
kind: virtual
workspace:
  tile_mm: 0.5
  width_mm: 43
  length_mm: 62
board:
  port: ""
  reply_timeout_s: 0.25
  drivers:
    mode: rc
    pins: [7, 11, 9, 12, 8, 10]
    reverse_pulse_us: 1000
    neutral_pulse_us: 1460
    forward_pulse_us: 2000
    packet_lines: 1
    packet_baud: 9600
  coils:
    supply_V: 24
    resistance_ohm: 7.9
    heat_capacity_J_per_K: 1070
    cooling_time_s: 2100
    ambient_C: 25
  limits:
    coil_current_A: 3
    total_current_A: 12
    slew_A_per_s: 30
    on_time_s: 60
    temperature_C: 80
  sensors:
    thermistors: []
    thermistor_ohm: 10000
    thermistor_beta_K: 3950
    pull_up_ohm: 10000
    current_sensors: []
    current_zero_V: 2.5
    current_V_per_A: 0.185
field:
  turns: 1200
  outer_diameter_mm: 127.5
  bore_mm: 73.1
  length_mm: 56
  separation_mm: 127.5
  cores: true
  core_field_gain: 2.63
  core_gradient_gain: 8.4
  scale: 1
calibration:
  x1:
    output: 1
    reversed: false
    gain: 1
  x2:
    output: 2
    reversed: false
    gain: 1
  y1:
    output: 3
    reversed: false
    gain: 1
  y2:
    output: 4
    reversed: false
    gain: 1
  top:
    output: 5
    reversed: false
    gain: 1
  bottom:
    output: 6
    reversed: false
    gain: 1
camera:
  kind: ieee1394
  device: ""
  width_px: 640
  height_px: 480
  left_px: -1
  top_px: -1
  fps: 60
  shutter_ms: 8
  gain: 0
  colour: false
  bayer: auto
  bits: 8
  format7_mode: 0
  max_age_ms: 100
vision:
  orientation: auto
  corners_px: []
  tile_shape: square
  wall_colour: none
  red_colour: none
  blue_colour: none
control:
  drive: coils
  gradient_mT_m: 900
  holding_field_mT: 10.1
  tolerance_cells: 0.3
  confirm_frames: 3
  min_push_s: 0.15
  stall_s: 0.5
  step_timeout_s: 120
  view_timeout_s: 10
  recovery: true
  longer_s: 1.5
  stronger_gain: 1.25
  stronger_s: 1.5
  wiggles: 6
  wiggle_s: 0.1
  detour_moves: 8
  load_settle_s: 2
  load_timeout_s: 3600
virtual:
  clock: simulated
  fps: 60
  line_noise: 0
  strike:
    at_push: 0
    link_cut: false
    camera_stall: false
    estop: false
    board_reset: false
  electronics:
    neutral_pulse_us: 1460
    signal_loss_s: 0.25
    autobaud: true
    packet_timeout: false
    pull_resistors: true
    inductance_H: 0.21
  wiring:
    x1:
      output: 1
      reversed: false
      gain: 1
    x2:
      output: 2
      reversed: false
      gain: 1
    y1:
      output: 3
      reversed: false
      gain: 1
    y2:
      output: 4
      reversed: false
      gain: 1
    top:
      output: 5
      reversed: false
      gain: 1
    bottom:
      output: 6
      reversed: false
      gain: 1
  particles:
    speed_cells_per_s: 30
    speed_spread: 0.36
    friction_mT_m: 200
    start_delay_s: 0.03
    outlet_keeps_parts: false
    stick_chance: 0.3
    stick_hold_s: 3
    knock_chance: 0
    loss_chance: 0.1
    wrong_bond_chance: 0
  optics:
    width_px: 640
    height_px: 480
    min_pixels_per_cell: 6
    margin: 0.04
    mirror: false
    turn_deg: 0
    perspective: 0.04
    floor_level: 205
    wall_level: 45
    tile_level: 35
    uneven_light: 0.25
    drift: 0
    drift_period_s: 20
    noise: 3
    blur_px: 0.7
    exposure_ms: 4
    dust_specks: 0
    glare:
      strength: 0
      x: 0.3
      y: 0.3
      radius_cells: 3
    shift:
      at_s: 0
      x_cells: 0
      y_cells: 0
    hand:
      from_s: 0
      until_s: 0
      x: 0.5
      y: 0.5
      radius_cells: 3
      level: 95
