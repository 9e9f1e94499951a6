# Spins magnets at 5 Hz, each way in turn. The rests keep within the on-time guard.
format: 1
repeat: 2
segments:
  - {seconds: 20, rotate: {plane: xy, mT: 7, hz: 5}}
  - {seconds: 20, rotate: {plane: xy, mT: 7, hz: -5}}
  - {seconds: 1, rest: true}
