// Draws a board with its tiles.
import { colour, fitDrawing } from "./dom.js";
import { tileColour } from "./wording.js";

/**
 * @param {HTMLCanvasElement} canvas
 * @param {string[]} rows
 * @param {Tile[]} tiles
 * @param {Pair[]} marked
 */
export function drawBoard(canvas, rows, tiles, marked) {
  const pen = fitDrawing(canvas, rows[0].length + 2, rows.length + 2);
  pen.translate(1, 1);
  // One path to a kind of ground, or the seams between its cells would show.
  for (const [runs, name] of /** @type {const} */ ([[/.+/g, "wall"], [/\.+/g, "floor"], [/O+/g, "outlet"]])) {
    pen.beginPath();
    rows.forEach((row, y) => {
      for (const run of row.matchAll(runs)) pen.rect(run.index ?? 0, y, run[0].length, 1);
    });
    pen.fillStyle = colour(name);
    pen.fill();
  }
  for (const tile of tiles) {
    pen.fillStyle = tileColour(tile);
    pen.save();
    pen.translate(tile.x + 0.5, tile.y + 0.5);
    pen.rotate(((tile.angle_deg ?? 0) * Math.PI) / 180);
    pen.fillRect(-0.44, -0.44, 0.88, 0.88);
    pen.restore();
  }
  pen.lineWidth = Math.max(0.16, 2 / pen.getTransform().a);
  pen.strokeStyle = colour("warn");
  for (const [x, y] of marked) pen.strokeRect(x - 0.1, y - 0.1, 1.2, 1.2);
}
