// The service's API, as docs/api.md describes it. answers.d.ts has the types.
import { find } from "./dom.js";

const PATIENCE_MS = 60000;
// Two rigs may share a site, each under its own path.
const TOKEN_KEY = `token ${new URL(".", location.href).pathname}`;

/**
 * Throws an error for people to read, unless the service itself has said yes.
 * @param {string} route
 * @param {RequestInit} [options]
 */
export async function call(route, options = {}) {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const response = await fetch(`api/v1${route}`, {
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    signal: timeLimit(PATIENCE_MS),
    ...options,
  }).catch(() => {
    throw new Error("The service does not answer.");
  });
  // A proxy may send us on to its login page, whose status is 200.
  if (response.ok && !response.redirected) return response;
  const { error } = await readAnswer(response);
  if (typeof error !== "string") throw foreignAnswer(response);
  if (response.status === 401) askForToken();
  throw new Error(error);
}

/** @param {Response} response */
function foreignAnswer(response) {
  const what = response.redirected ? "a redirect" : `status ${response.status}`;
  return new Error(`The answer (${what}) is not the service's; check the service and any proxy in front of it.`);
}

/** @param {Response} response */
function readAnswer(response) {
  return response.json().catch(() => {
    throw foreignAnswer(response);
  });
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
  return readAnswer(await call(route, options));
}

/**
 * @param {string} route
 * @param {object} [body]
 */
export async function post(route, body = {}) {
  return readAnswer(await call(route, { method: "POST", body: JSON.stringify(body) }));
}

/** @param {string} route */
export async function remove(route) {
  return readAnswer(await call(route, { method: "DELETE" }));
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
    sessionStorage.setItem(TOKEN_KEY, typed.replace(/[^!-~]/g, ""));
    location.reload();
  };
  dialog.showModal();
}
