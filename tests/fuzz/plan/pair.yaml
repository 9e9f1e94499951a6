---
format: 1
name: "a \"pair\"" # quoted
moves: [right, d]
target: ["##"]
board: |
  R.#.
  .BOO
