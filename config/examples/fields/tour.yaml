# One segment of each kind. Try it with: tiltd field tour.yaml --rig virtual
format: 1
segments:
  - {seconds: 1, uniform_mT: [5, 0, 0]}
  - {seconds: 2, rotate: {plane: xy, mT: 5, hz: 1}}
  - {seconds: 1, ramp: {from_mT: [5, 0, 0], to_mT: [0, 0, 4]}}
  - {seconds: 1, oscillate: {axis: y, mT: 5, hz: 3}}
  - repeat: 2
    segments:
      - {seconds: 0.3, rest: true}
      - {seconds: 0.4, pull: {toward_deg: 30, mT_m: 300}}
