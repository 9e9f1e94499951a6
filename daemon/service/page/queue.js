// The runs and sweeps that wait their turn.
import { post, remove } from "./api.js";
import { button, byId, fill, make, onPress } from "./dom.js";
import { counted } from "./wording.js";

/** @param {Job & {position: number, isLast: boolean}} job */
function jobRow({ id, kind, plan_name, trials, resume, held, position, isLast }) {
  const route = `/queue/${encodeURIComponent(id)}`;
  const buttons = [
    { mark: "↑", title: "Earlier", action: () => post(route, { position: position - 1 }), disabled: position === 0 },
    { mark: "↓", title: "Later", action: () => post(route, { position: position + 1 }), disabled: isLast },
    { mark: "×", title: "Take off the queue", action: () => remove(route), disabled: false },
  ].map(({ mark, title, action, disabled }) => Object.assign(button(mark, action, "small"), { title, ariaLabel: title, disabled }));
  const size = `${kind === "sweep" ? "sweep, " : ""}${counted(trials, "trial")}${resume ? " left" : ""}`;
  return make("li", "", make("div", "", make("span", held ? "paused" : "", plan_name), make("small", "", size)), ...buttons);
}

/** @param {Status} status */
export function showQueue({ queue, next_step }) {
  // The next step may be this very one, or one that has to come first.
  const isOffered = next_step !== null && !next_step.run && next_step.action !== "go";
  byId("release").hidden = isOffered || !queue.some((job) => job.held);
  const jobs = queue.map((job, position) => ({ ...job, position, isLast: position === queue.length - 1 }));
  fill("queue", jobs, jobRow, "Nothing is waiting.");
}

onPress("release", () => post("/resume"));
