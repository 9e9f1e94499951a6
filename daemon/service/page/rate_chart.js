// The running success rate with its interval, over a strip of the single outcomes.
import { find } from "./dom.js";

const MARGIN = { left: 38, right: 8, top: 8, bottom: 36 };
// In pixels. The marks of the single outcomes and the trials' numbers lie below the plot's floor.
const PERCENT_GAP = 7;
const HALF_TEXT_HEIGHT = 4;
const MARK = { belowFloor: 8, height: 9, gap: 2 };
const NUMBER = { belowFloor: 33, leastSpacing: 50 };
const FEWEST_TRIALS_ON_AXIS = 20;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 */
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.textContent = text;
  return element;
}

/**
 * The first of 1, 2, 5, 10, 20... that gives at most `most` ticks.
 * @param {number} count
 * @param {number} most
 */
function tickSpacing(count, most) {
  for (let power = 1; ; power *= 10) {
    const spacing = [power, 2 * power, 5 * power].find((tried) => count / tried <= most);
    if (spacing) return spacing;
  }
}

/**
 * @param {import("./api.js").Trial[]} trials
 * @param {number} planned
 */
export function drawRateChart(trials, planned) {
  const chart = find("rate-chart", SVGSVGElement);
  const right = chart.clientWidth - MARGIN.right;
  const floor = chart.clientHeight - MARGIN.bottom;
  if (right <= MARGIN.left) return;
  // A long run grows into its axis, or its first hour would be a sliver.
  const nextPowerOfTwo = 2 ** Math.ceil(Math.log2(trials.length + 1));
  const count = Math.min(planned, Math.max(FEWEST_TRIALS_ON_AXIS, nextPowerOfTwo));
  const pitch = (right - MARGIN.left) / count;
  const x = (/** @type {number} */ index) => MARGIN.left + pitch * (index + 0.5);
  const y = (/** @type {number} */ share) => floor - share * (floor - MARGIN.top);

  const parts = [];
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    parts.push(shape("path", { class: "grid", d: `M${MARGIN.left} ${y(share)}H${right}` }));
    const at = { x: MARGIN.left - PERCENT_GAP, y: y(share) + HALF_TEXT_HEIGHT, "text-anchor": "end" };
    parts.push(shape("text", at, `${100 * share}%`));
  }
  const spacing = tickSpacing(count, Math.max(2, (right - MARGIN.left) / NUMBER.leastSpacing));
  for (let trial = spacing; trial <= count; trial += spacing) {
    const at = { x: x(trial - 1), y: floor + NUMBER.belowFloor, "text-anchor": "middle" };
    parts.push(shape("text", at, `${trial}`));
  }

  /** @param {(trial: import("./api.js").Trial) => number} share */
  const stairs = (share) =>
    trials.flatMap((trial, i) => [-0.5, 0.5].map((side) => `${x(i + side)},${y(share(trial))}`));
  const low = stairs((trial) => trial.interval95[0]);
  const high = stairs((trial) => trial.interval95[1]);
  parts.push(shape("polygon", { class: "band", points: high.concat(low.reverse()).join(" ") }));
  const curve = stairs((trial) => trial.success_rate).join(" ");
  parts.push(shape("polyline", { class: "curve", points: curve }));
  for (const success of [true, false]) {
    const marks = trials.map((trial, i) =>
      trial.success === success ? `M${x(i)} ${floor + MARK.belowFloor}v${MARK.height}` : "");
    parts.push(shape("path", {
      class: success ? "good" : "bad",
      d: marks.join(""),
      "stroke-width": Math.max(1, pitch - MARK.gap),
    }));
  }
  chart.replaceChildren(...parts);
}
