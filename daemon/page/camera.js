// The newest frame, with the expected and the observed tiles over it.
import { get } from "./api.js";
import { byId, colour, find, fitDrawing, setText } from "./dom.js";
import { tileColour } from "./wording.js";

/** @type {{live: import("./api.js").Live, image: HTMLImageElement} | null} */
let shown = null;

function drawCamera() {
  if (!shown) return;
  const { live, image } = shown;
  const pen = fitDrawing(find("camera", HTMLCanvasElement), image.width, image.height);
  // Dimmed, so that the marks stand out from bright channels.
  pen.globalAlpha = 0.72;
  pen.drawImage(image, 0, 0);
  pen.globalAlpha = 1;
  pen.translate(0.5, 0.5); // The service puts a pixel's centre at whole numbers.
  const cell = live.pixels_per_cell;
  for (const { corners_px, seen } of live.expected) {
    pen.beginPath();
    for (const [x, y] of corners_px) pen.lineTo(x, y);
    pen.closePath();
    for (const [width, name] of [[0.24, "well"], [0.13, seen ? "accent" : "warn"]]) {
      pen.lineWidth = Number(width) * cell;
      pen.strokeStyle = colour(String(name));
      pen.stroke();
    }
  }
  for (const tile of live.observed) {
    pen.beginPath();
    pen.arc(...tile.centre_px, 0.27 * cell, 0, 2 * Math.PI);
    pen.fillStyle = tileColour(tile);
    pen.fill();
  }
}

export async function refreshCamera() {
  /** @type {import("./api.js").Live} */
  const live = await get(`/live?have=${shown?.live.sequence ?? -1}`);
  setText("camera-note", live.note);
  if (!live.image) return;
  const image = new Image();
  image.src = `data:image/jpeg;base64,${live.image}`;
  await image.decode();
  shown = { live, image };
  drawCamera();
}

new ResizeObserver(drawCamera).observe(byId("camera"));
