format: 1
name: "nested"
segments:
  - repeat: 3
    segments:
      - seconds: 0.5
        repeat: 2
        rotate: {plane: zx, mT: 2, hz: -2, phase_deg: 90, bias_mT: [0, 3, 0]}
      - {"seconds": 0.25, "oscillate": {"axis": [1, 1, 0], "mT": 4, "hz": 4}}
