# The paper's second experiment: two blocks, each of four 2.88 mm cubes glued together, joined by
# tilting a 43 x 62 mm maze by hand. The sizes and moves are the paper's; the maze is our own.
#   tiltd run two-blocks.yaml --rig hand-tilt.yaml
format: 1
name: two-blocks
bonding: any
moves: uldru
target: |
  ##..
  ####
  ..##
board: |
  ###############
  #........#OO###
  #........#OOOO#
  #..####..#..OO#
  #..####..#....#
  #..####RB#....#
  #..####BR#....#
  #..#######....#
  #..#.....#....#
  #..#.....#....#
  #..#..#..#....#
  #..#..#..#....#
  #..#..#..#....#
  #..#..#..#....#
  #..#..#RB#....#
  #..#..#BR#....#
  #..#..####....#
  #.............#
  #.............#
  ####..........#
  ###############
