// Files from the service and from the user. A plain link or image could not carry the token.
import { call } from "./api.js";
import { attempt, input, make, sleep } from "./dom.js";

const DOWNLOAD_KEPT_MS = 60000;
const RETRY_MS = 300;
const STILL_WORKING = 202;

/**
 * Waits for a file that is still being made.
 * @param {string} route
 * @param {RequestInit} [options]
 */
export async function localUrl(route, options) {
  for (;;) {
    const response = await call(route, options);
    const body = await response.blob();
    if (response.status !== STILL_WORKING) return URL.createObjectURL(body);
    await sleep(RETRY_MS);
  }
}

/**
 * @param {string} route
 * @param {string} name
 * @param {RequestInit} [options]
 */
export async function download(route, name, options) {
  const link = make("a", "");
  link.href = await localUrl(route, options);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_KEPT_MS);
}

/**
 * Reads the encodings in which editors save text.
 * @param {File} file
 */
export async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  const text = new TextDecoder().decode(bytes);
  return text.includes("\ufffd") ? new TextDecoder("windows-1252").decode(bytes) : text;
}

/**
 * @param {string} id of a file input
 * @param {(file: File) => Promise<unknown>} open
 */
export function onFileChosen(id, open) {
  input(id).onchange = async () => {
    const file = input(id).files?.[0];
    if (file) await attempt(() => open(file));
    input(id).value = ""; // So that the same file can be opened again.
  };
}
