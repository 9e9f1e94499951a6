// Line charts on a canvas, with a bar at each point that has an interval.
import { colour, fitDrawing } from "./dom.js";

/**
 * @typedef {{x: number, y: number, interval?: Pair, isAfterGap?: boolean}} ChartPoint
 * @typedef {{from: number, to: number, ticks: [number, string][], name?: string}} Axis
 * @typedef {{name?: string, points: ChartPoint[]}} Series
 */

const SERIES_COLOURS = 6;
const ROW_PX = 17;
const LEFT_PX = 44;
const RIGHT_PX = 14;
const GAP_PX = 7;
const DOT_PX = 3.5;
const SHIFT_PX = 5; // So that no series' bars hide another's.

/** @param {number} index */
export function seriesColour(index) {
  return colour(`series-${index % SERIES_COLOURS}`);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Pair} from
 * @param {Pair} to
 */
function line(pen, from, to) {
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} title
 * @param {Series[]} series
 * @param {number} width
 * @returns {number} the height that it has taken
 */
function drawLegend(pen, title, series, width) {
  let [x, y] = [0, ROW_PX / 2];
  for (const [index, text] of [`${title}:`, ...series.map(({ name }) => `● ${name}`)].entries()) {
    const length = pen.measureText(text).width;
    if (x > 0 && x + length > width) [x, y] = [0, y + ROW_PX];
    pen.fillStyle = index === 0 ? colour("quiet") : seriesColour(index - 1);
    pen.fillText(text, x, y);
    x += length + 2 * GAP_PX;
  }
  return y + ROW_PX / 2;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{x: Axis, y: Axis, series: Series[], legend?: string}} chart
 */
export function drawChart(canvas, { x, y, series, legend }) {
  const { clientWidth: width, clientHeight: height } = canvas;
  if (width === 0) return;
  const pen = fitDrawing(canvas, width, height);
  pen.font = `12px ${getComputedStyle(canvas).fontFamily}`;
  pen.textBaseline = "middle";
  const top = ROW_PX / 2 + (legend ? drawLegend(pen, legend, series, width) : 0);
  const floor = height - ROW_PX * (x.name ? 2 : 1) - 2;
  const across = (/** @type {number} */ value) => LEFT_PX + ((value - x.from) / (x.to - x.from)) * (width - LEFT_PX - RIGHT_PX);
  const up = (/** @type {number} */ value) => floor - ((value - y.from) / (y.to - y.from)) * (floor - top);

  pen.fillStyle = colour("quiet");
  pen.strokeStyle = colour("line");
  pen.textAlign = "right";
  for (const [value, text] of y.ticks) {
    line(pen, [LEFT_PX, up(value)], [width - RIGHT_PX, up(value)]);
    pen.fillText(text, LEFT_PX - GAP_PX, up(value));
  }
  pen.textAlign = "center";
  let freeFrom = 0;
  for (const [value, text] of x.ticks) {
    const half = (pen.measureText(text).width + GAP_PX) / 2;
    const middle = Math.max(across(value), LEFT_PX + half - GAP_PX);
    if (middle - half < freeFrom) continue;
    pen.fillText(text, middle, floor + ROW_PX * 0.7);
    freeFrom = middle + half;
  }
  if (x.name) pen.fillText(x.name, across((x.from + x.to) / 2), floor + ROW_PX * 1.65);

  pen.lineWidth = 1.5;
  series.forEach(({ points }, index) => {
    pen.strokeStyle = pen.fillStyle = seriesColour(index);
    const shift = legend ? SHIFT_PX * (index - (series.length - 1) / 2) : 0;
    pen.beginPath();
    for (const point of points) pen[point.isAfterGap ? "moveTo" : "lineTo"](across(point.x) + shift, up(point.y));
    pen.stroke();
    for (const { x: value, y: middle, interval } of points) {
      if (!interval) continue;
      line(pen, [across(value) + shift, up(interval[0])], [across(value) + shift, up(interval[1])]);
      pen.beginPath();
      pen.arc(across(value) + shift, up(middle), DOT_PX, 0, 2 * Math.PI);
      pen.fill();
    }
  });
}
