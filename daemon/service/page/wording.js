// How figures, moves and tags are written on the page.
import { colour, make } from "./dom.js";

/** @type {Record<string, string>} */
export const ARROWS = { u: "↑", r: "→", d: "↓", l: "←" };

/** @param {number} share */
export function percent(share) {
  return `${(100 * share).toFixed(share === 1 ? 0 : 1)}%`;
}

/** @param {import("./api.js").Run} run */
export function rateText(run) {
  return run.trials > 0 ? percent(run.succeeded / run.trials) : "–";
}

/**
 * The trials that the picture could not judge. The rate counts them as failures.
 * @param {import("./api.js").Run} run
 */
export function noVerdictText(run) {
  return run.no_verdict > 0 ? `${run.no_verdict} with no verdict` : "";
}

/** @param {import("./api.js").Run} run */
export function intervalText(run) {
  return run.trials > 0 ? run.interval95.map(percent).join(" – ") : "";
}

/** @param {import("./api.js").Run} run */
export function rigMark(run) {
  return run.virtual ? make("span", "mark", "virtual") : make("span", "tag", "real");
}

/** @param {import("./api.js").Run} run */
export function tagMarks(run) {
  return Object.entries(run.tags).map(([key, value]) => make("span", "tag", `${key}=${value}`));
}

/** @param {import("./api.js").Tile} tile */
export function tileColour(tile) {
  return colour({ R: "tile-red", B: "tile-blue", none: "text" }[tile.colour ?? "none"]);
}
