# A hand-tilted table seen by a colour camera: yellow blocks for walls, and round red and blue
# sliders on a grey-blue floor. It gives no corners, since the maze is found from its walls.
#
#   tiltd track PHOTO.jpg --plan PLAN.yaml --rig config/examples/tilt-table.yaml
format: 1
vision:
  tile_shape: round
  wall_colour: "#d0be2d"
  red_colour: "#d82c3e"
  blue_colour: "#1ea0e6"
