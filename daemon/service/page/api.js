// The service's API, as docs/api.md describes it.
import { find } from "./dom.js";

/**
 * @typedef {[number, number]} Pair
 * @typedef {{x: number, y: number, colour: "R" | "B" | null}} Tile
 * @typedef {{name: string, drive: number, current_A: number, temperature_C: number}} Coil
 * @typedef {{connected: boolean, coil_state: string, latched: boolean, limit_C: number, coils: Coil[]}} Rig
 * @typedef {{trial: number, step: number, first_step: number, moves: string}} Progress
 * @typedef {{id: string, plan_name: string, trials: number, held: boolean, resume: boolean}} Job
 * @typedef {{trial: number, success: boolean, success_rate: number, interval95: Pair}} Trial
 *
 * @typedef {object} Run
 * @property {string} id
 * @property {string} plan_name
 * @property {string} state
 * @property {string} message
 * @property {boolean} virtual
 * @property {boolean} resumable
 * @property {number} planned_trials
 * @property {number} steps
 * @property {number} trials
 * @property {number} succeeded
 * @property {number | null} unfinished_trial
 * @property {Pair} interval95
 * @property {Record<string, string>} tags
 * @property {Record<string, number>} causes
 *
 * @typedef {object} Status
 * @property {string} state
 * @property {string} message
 * @property {boolean} virtual
 * @property {boolean} resumable
 * @property {Rig} rig
 * @property {Run | null} run
 * @property {Progress | null} progress
 * @property {Job[]} queue
 *
 * @typedef {object} Live
 * @property {number} sequence
 * @property {string} image
 * @property {string} note
 * @property {Pair[]} maze_px
 * @property {number} pixels_per_cell
 * @property {{corners_px: Pair[], seen: boolean}[]} expected
 * @property {(Tile & {centre_px: Pair})[]} observed
 *
 * @typedef {object} Step
 * @property {number} step
 * @property {string} move
 * @property {string} verdict
 * @property {string} finding
 * @property {string} frame
 * @property {number} duration_s
 * @property {Tile[]} observed
 * @property {Tile[]} simulated
 * @property {Pair[]} missing
 * @property {Pair[]} unexpected
 *
 * @typedef {{board: string[], loaded: Tile[], diverged_step: number | null, steps: Step[]}} Replay
 */

const PATIENCE_MS = 60000;

/**
 * @param {string} route
 * @param {RequestInit} [options]
 */
export async function call(route, options = {}) {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`api/v1${route}`, {
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    signal: timeLimit(PATIENCE_MS),
    ...options,
  }).catch(() => {
    throw new Error("The service does not answer.");
  });
  if (response.status === 401) askForToken();
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

/** @param {number} milliseconds */
export function timeLimit(milliseconds) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), milliseconds);
  return controller.signal;
}

/**
 * @template T
 * @param {string} route
 * @param {RequestInit} [options]
 * @returns {Promise<T>}
 */
export async function get(route, options) {
  return (await call(route, options)).json();
}

/**
 * @param {string} route
 * @param {object} [body]
 */
export function post(route, body = {}) {
  return call(route, { method: "POST", body: JSON.stringify(body) });
}

/** @param {string} id */
export function runRoute(id) {
  return `/runs/${encodeURIComponent(id)}`;
}

function askForToken() {
  const dialog = find("token-dialog", HTMLDialogElement);
  if (dialog.open) return;
  dialog.onclose = () => {
    const typed = find("token", HTMLInputElement).value;
    sessionStorage.setItem("token", typed.replace(/[^!-~]/g, ""));
    location.reload();
  };
  dialog.showModal();
}
