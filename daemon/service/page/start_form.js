// The form that adds a run or a sweep to the queue.
import { get, post } from "./api.js";
import { byId, fill, find, input, make, once, showProblem } from "./dom.js";
import { onFileChosen, textOf } from "./files.js";
import { sentence } from "./wording.js";

const OPENED = "opened/";
const AXES = [1, 2];

const plans = select("plan");

/** @type {Map<string, string>} The text of each opened or designed plan, by its value in the list. */
const opened = new Map();

/** @param {string} id */
function select(id) {
  return find(id, HTMLSelectElement);
}

/** @param {string} id */
function numberOrNothing(id) {
  return input(id).value === "" ? undefined : input(id).valueAsNumber;
}

function typedTags() {
  /** @type {Map<string, string>} */
  const tags = new Map();
  for (const line of find("tags", HTMLTextAreaElement).value.split("\n")) {
    if (!line.trim()) continue;
    const [key, ...value] = line.split("=");
    if (value.length === 0) throw new Error(`The tag "${line}" is not key=value.`);
    if (tags.has(key.trim())) throw new Error(`The tag "${key.trim()}" is given twice.`);
    tags.set(key.trim(), value.join("=").trim());
  }
  return Object.fromEntries(tags);
}

/**
 * Options that are folded away do not count, so nothing unseen changes a run.
 * @param {string} id
 */
function isUnfolded(id) {
  return find(id, HTMLDetailsElement).open && byId(id).offsetParent !== null;
}

function typedAxes() {
  if (!isUnfolded("sweep-options")) return [];
  return AXES.flatMap((axis) => {
    const key = select(`vary-key-${axis}`).value;
    const text = input(`vary-values-${axis}`).value;
    // With semicolons between them, a comma is a slip within one value, and the service says so.
    const values = text.split(text.includes(";") ? ";" : /[\s,]+/).map((value) => value.trim()).filter(Boolean);
    if (key && values.length === 0) throw new Error(`Give the values of ${key}.`);
    if (!key && values.length > 0) throw new Error(`Choose what to set to ${values.join(", ")}.`);
    return key ? [{ key, values }] : [];
  });
}

/**
 * Queues what the route takes, and says if the disk will not hold it.
 * @param {string} route
 * @param {object} [body]
 */
export async function enqueue(route, body) {
  /** @type {Queued} */
  const { warning } = await post(route, body);
  if (warning) showProblem(sentence(warning));
}

function start() {
  const vary = typedAxes();
  const [fault, tiles] = ["fault", "run-tiles"].map((id) => (isUnfolded("virtual-options") && select(id).value) || undefined);
  return enqueue(vary.length > 0 ? "/sweeps" : "/runs", {
    plan_file: plans.value.replace(OPENED, ""),
    plan: opened.get(plans.value),
    trials: numberOrNothing("trials"),
    seed: numberOrNothing("seed"),
    open_loop_s: numberOrNothing("open-loop"),
    tags: typedTags(),
    record: input("record").checked,
    real_time: input("real-time").checked,
    tiles,
    faults: fault && [fault],
    vary: vary.length > 0 ? vary : undefined,
  });
}

/**
 * Puts a plan of the user's own at the head of the list, and chooses it.
 * @param {string} name
 * @param {string} text
 */
export function offerPlan(name, text) {
  const value = OPENED + name;
  if (!opened.has(value)) plans.add(new Option(`${name} (yours)`, value), 0);
  opened.set(value, text);
  plans.value = value;
}

export async function refreshPlans() {
  /** @type {{plans: string[], unreadable: {name: string, error: string}[]}} */
  const offered = await get("/plans");
  // The chosen one stays even if it has broken, or another plan would run in its place.
  for (const option of [...plans.options]) {
    if (!option.selected && !opened.has(option.value) && !offered.plans.includes(option.value)) option.remove();
  }
  const listed = [...plans.options].map((option) => option.value);
  for (const name of offered.plans) {
    if (!listed.includes(name)) plans.add(new Option(name, name));
  }
  fill("unreadable", offered.unreadable, ({ error }) => make("li", "", `Not offered: ${error}`));
}

async function offerSettings() {
  if (select("vary-key-1").length > 1) return;
  /** @type {{open_settings: string[]}} */
  const rig = await get("/rig");
  for (const axis of AXES) {
    const list = select(`vary-key-${axis}`);
    list.replaceChildren(list.options[0], ...rig.open_settings.map((key) => new Option(key, key)));
  }
}

onFileChosen("plan-file", async (file) => offerPlan(file.name, await textOf(file)));
byId("sweep-options").ontoggle = once(byId("sweep-options"), offerSettings);
byId("start-form").onsubmit = once(byId("start"), start);
