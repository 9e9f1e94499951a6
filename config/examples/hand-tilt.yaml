# The rig of the paper's second experiment, for two-blocks.yaml. The top and bottom coils hold the
# magnets upright in a uniform field, the operator tilts the maze when asked to, and the camera
# confirms each move.
#
# As it stands this is a virtual rig with a simulated operator. For a real one, copy `workspace`
# and `control` into its rig file.
format: 1
kind: virtual

workspace:
  tile_mm: 2.88
  width_mm: 43.2  # The paper's 43 mm, as 15 whole tiles.
  length_mm: 62

field:
  cores: false

control:
  drive: hand
  holding_field_mT: 10.1  # 101 G

virtual:
  field:
    cores: false
