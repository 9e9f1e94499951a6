// What can be done with past runs, wherever they are shown.
import { post, runRoute } from "./api.js";
import { button } from "./dom.js";
import { download } from "./files.js";
import { enqueue } from "./start_form.js";

/**
 * @param {Run} run
 * @param {string} [className]
 */
export function goOnButtons({ id, kind, resumable }, className) {
  if (kind === "field") return [];
  const thenWatch = (/** @type {() => Promise<unknown>} */ ask) => async () => {
    await ask();
    location.hash = "#/";
  };
  const again = button("Run again", thenWatch(() => enqueue(`${runRoute(id)}/again`)), className);
  return resumable ? [button("Resume", thenWatch(() => post("/resume", { run: id })), className), again] : [again];
}

/**
 * @param {string[]} runs their ids
 * @param {"html" | "csv"} format
 */
export function downloadReport(runs, format) {
  const name = `${runs.length === 1 ? runs[0] : `${runs.length}-runs`}-${format === "csv" ? "trials" : "report"}.${format}`;
  return download("/report", name, { method: "POST", body: JSON.stringify({ runs, format }) });
}
