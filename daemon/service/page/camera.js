// The newest frame, with the expected and the observed tiles over it.
import { get } from "./api.js";
import { byId, colour, find, fitDrawing, setText } from "./dom.js";
import { tileColour } from "./wording.js";

const MARGIN_PX = 4;
// Dimmed, so that the marks stand out from bright channels.
const PICTURE_OPACITY = 0.62;
const TILE_RADIUS_CELLS = 0.38;
const OUTLINE_CELLS = 0.1;
const CROSS_CELLS = 0.16;
const LETTER_CELLS = 0.7;
const SMALLEST_LETTER_PX = 7;
const THINNEST_OUTLINE_PX = 1.5;

/** @type {{live: Live, image: HTMLImageElement} | null} */
let shown = null;

/**
 * The box around the maze's corners, with a margin.
 * @param {Pair[]} corners
 */
function boxAround(corners) {
  const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
  const [left, top] = [Math.min(...xs) - MARGIN_PX, Math.min(...ys) - MARGIN_PX];
  return { left, top, width: Math.max(...xs) + MARGIN_PX - left, height: Math.max(...ys) + MARGIN_PX - top };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Pair[]} corners
 * @param {number} width
 * @param {string} colourName
 */
function outline(pen, corners, width, colourName) {
  pen.beginPath();
  for (const [x, y] of corners) pen.lineTo(x, y);
  pen.closePath();
  pen.lineWidth = width;
  pen.strokeStyle = colour(colourName);
  pen.stroke();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Live} live
 * @param {number} lineWidth
 */
function drawRunMarks(pen, live, lineWidth) {
  for (const { corners_px, seen } of live.expected) outline(pen, corners_px, lineWidth, seen ? "accent" : "warn");
  for (const tile of live.observed) {
    pen.beginPath();
    pen.arc(...tile.centre_px, TILE_RADIUS_CELLS * live.pixels_per_cell, 0, 2 * Math.PI);
    pen.fillStyle = tileColour(tile);
    pen.fill();
  }
}

/**
 * Only what is left to do stands out: a cell in the colour that goes there, and a cross on what
 * must come out. A tile of the wrong colour gets both.
 * @param {CanvasRenderingContext2D} pen
 * @param {Live} live
 * @param {number} lineWidth
 */
function drawLoadingMarks(pen, { loading, expected, pixels_per_cell }, lineWidth) {
  for (const { corners_px } of expected) outline(pen, corners_px, lineWidth, "good");
  const letterSize = LETTER_CELLS * pixels_per_cell;
  pen.font = `bold ${letterSize}px sans-serif`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  for (const tile of loading?.place ?? []) {
    outline(pen, tile.corners_px, lineWidth, "text");
    pen.fillStyle = tileColour(tile);
    pen.fill();
    if (letterSize * pen.getTransform().a < SMALLEST_LETTER_PX * devicePixelRatio) continue;
    const [[left, top], , [right, bottom]] = tile.corners_px;
    pen.fillStyle = colour("well");
    pen.fillText(tile.colour ?? "", (left + right) / 2, (top + bottom) / 2);
  }
  for (const { corners_px: [a, b, c, d] } of loading?.remove ?? []) {
    for (const ends of [[a, c], [b, d]]) outline(pen, ends, Math.max(lineWidth, CROSS_CELLS * pixels_per_cell), "warn");
  }
}

function drawCamera() {
  if (!shown) return;
  const { live, image } = shown;
  const box = live.maze_px.length > 0 && find("zoom", HTMLInputElement).checked
    ? boxAround(live.maze_px)
    : { left: 0, top: 0, width: image.width, height: image.height };
  const pen = fitDrawing(find("camera", HTMLCanvasElement), box.width, box.height);
  pen.translate(-box.left, -box.top);
  pen.globalAlpha = PICTURE_OPACITY;
  pen.drawImage(image, 0, 0);
  pen.globalAlpha = 1;
  pen.translate(0.5, 0.5); // The service puts a pixel's centre at whole numbers.
  const hairline = devicePixelRatio / pen.getTransform().a;
  outline(pen, live.maze_px, hairline, "faint");
  const drawMarks = live.loading ? drawLoadingMarks : drawRunMarks;
  drawMarks(pen, live, Math.max(OUTLINE_CELLS * live.pixels_per_cell, THINNEST_OUTLINE_PX * hairline));
}

export async function refreshCamera() {
  /** @type {Live} */
  const live = await get(`/live?have=${shown?.live.sequence ?? -1}`);
  setText("camera-note", live.note);
  if (!live.image) return;
  const image = new Image();
  image.src = `data:image/jpeg;base64,${live.image}`;
  await image.decode();
  shown = { live, image };
  drawCamera();
}

byId("zoom").onchange = drawCamera;
new ResizeObserver(drawCamera).observe(byId("camera"));
