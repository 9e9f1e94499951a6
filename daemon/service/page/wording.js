// How figures, moves and tags are written on the page.
import { colour, make } from "./dom.js";

/** @type {Record<string, string>} */
export const ARROWS = { u: "↑", r: "→", d: "↓", l: "←" };

/** @param {number} share */
export function percent(share) {
  return `${(100 * share).toFixed(share === 1 ? 0 : 1)}%`;
}

/** @param {Rate} run */
export function rateText(run) {
  return run.trials > 0 ? percent(run.succeeded / run.trials) : "–";
}

/**
 * The trials that the picture could not judge. The rate counts them as failures.
 * @param {{no_verdict: number}} run
 */
export function noVerdictText(run) {
  return run.no_verdict > 0 ? `${run.no_verdict} with no verdict` : "";
}

/** @param {Rate} run */
export function intervalText(run) {
  return run.trials > 0 ? run.interval95.map(percent).join(" – ") : "";
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {number} seconds
 * @returns {[string, string]} a number and its unit
 */
export function durationParts(seconds) {
  if (seconds < 100) return [seconds.toFixed(0), "s"];
  if (seconds < 100 * 60) return [(seconds / 60).toFixed(0), "min"];
  if (seconds < 48 * 3600) return [(seconds / 3600).toFixed(1), "h"];
  return [(seconds / 86400).toFixed(0), "days"];
}

/** @param {Run} run */
export function startText(run) {
  const time = new Date(run.started_at);
  return isNaN(time.getTime()) ? "" : time.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {Run} run */
export function timingText(run) {
  const perTrial = run.trials > 0 ? `, ${(run.rig_seconds / run.trials).toFixed(1)} s a trial` : "";
  return `took ${durationParts(run.elapsed_s).join(" ")}${perTrial}`;
}

/**
 * What sets it apart from a plain run.
 * @param {Run} run
 */
export function kindText(run) {
  if (run.kind === "field") return "field program";
  if (run.keys) return `sweep of ${run.keys.join(" and ")}`;
  return run.open_loop_s === null ? "closed loop" : `${run.open_loop_s} s a move`;
}

/**
 * The service writes clauses, and names commands where the page has buttons.
 * @param {string} message
 */
export function sentence(message) {
  const text = message.replace("run `tiltd clear`", "clear the fault");
  // It may begin with a plan's name, whose letters are the user's.
  return `${text.replace(/^(?:the|a|no|load|part) /, (word) => word[0].toUpperCase() + word.slice(1))}.`;
}

/** @param {{virtual: boolean}} run */
export function rigMark(run) {
  return run.virtual ? make("span", "mark", "virtual") : make("span", "tag", "real");
}

/** @param {Run} run */
export function tagMarks(run) {
  return Object.entries(run.tags).map(([key, value]) => make("span", "tag", `${key}=${value}`));
}

/** @param {Tile} tile */
export function tileColour(tile) {
  return colour({ R: "tile-red", B: "tile-blue", none: "text" }[tile.colour ?? "none"]);
}
