// The form that adds a plan to the queue.
import { get, post } from "./api.js";
import { attempt, byId, find } from "./dom.js";

const plans = find("plan", HTMLSelectElement);

/** @type {Map<string, string>} The text of each opened file, by its value in the list. */
const opened = new Map();

/** @param {string} id */
function input(id) {
  return find(id, HTMLInputElement);
}

/** @param {string} id */
function numberOrNothing(id) {
  return input(id).value === "" ? undefined : input(id).valueAsNumber;
}

/**
 * The encodings in which editors save a plan.
 * @param {File} file
 */
async function decode(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  const text = new TextDecoder().decode(bytes);
  return text.includes("\ufffd") ? new TextDecoder("windows-1252").decode(bytes) : text;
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

async function openFile() {
  const file = input("plan-file").files?.[0];
  if (!file) return;
  const value = `opened/${file.name}`;
  if (!opened.has(value)) plans.add(new Option(`${file.name} (your file)`, value), 0);
  opened.set(value, await decode(file));
  plans.value = value;
  input("plan-file").value = "";
}

function start() {
  return post("/runs", {
    plan_file: plans.value.replace("opened/", ""),
    plan: opened.get(plans.value),
    trials: numberOrNothing("trials"),
    seed: numberOrNothing("seed"),
    open_loop_s: numberOrNothing("open-loop"),
    tags: typedTags(),
    record: input("record").checked,
    real_time: input("real-time").checked,
  });
}

export async function prepareStartForm() {
  /** @type {{plans: string[]}} */
  const offered = await get("/plans");
  const listed = [...plans.options].map((option) => option.value);
  for (const name of offered.plans) {
    if (!listed.includes(name)) plans.add(new Option(name, name));
  }
}

byId("plan-file").onchange = () => attempt(openFile);
byId("start-form").onsubmit = (event) => {
  event.preventDefault();
  attempt(start);
};
