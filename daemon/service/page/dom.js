// Building the page. Text is only ever set as text, so no name or tag can become markup.

const DOUBLE_CLICK_MS = 600;

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page lacks #${id}`);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return find(id, HTMLElement);
}

/**
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * A bar that is filled between two shares of its length.
 * @param {string} className
 * @param {number} from
 * @param {number} to
 */
export function meter(className, from, to) {
  const fill = make("i", "");
  fill.style.left = `${100 * Math.max(0, Math.min(from, to))}%`;
  fill.style.right = `${100 * Math.max(0, 1 - Math.max(from, to))}%`;
  return make("div", `meter ${className}`, fill);
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {string} text shown under the top bar; empty to hide it */
export function showProblem(text) {
  setText("problem", text);
  byId("problem").hidden = !text;
}

/**
 * Shows why something that the user asked for failed, until the next request or a click.
 * @param {() => Promise<unknown>} action
 * @returns whether it succeeded
 */
export async function attempt(action) {
  showProblem("");
  try {
    await action();
    return true;
  } catch (error) {
    showProblem(messageOf(error));
    return false;
  }
}

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Makes a handler that takes no second press until its action has ended and a double click has
 * had its time, so that nothing is asked for twice.
 * @param {HTMLElement} element shows that it is busy
 * @param {() => Promise<unknown>} action
 * @returns {(event: Event) => Promise<void>}
 */
export function once(element, action) {
  return async (event) => {
    event.preventDefault();
    // A double click's first half may have put another button under the pointer.
    if (element.classList.contains("resting") || (event instanceof MouseEvent && event.detail > 1)) return;
    element.classList.add("busy", "resting");
    const doubleClickOver = sleep(DOUBLE_CLICK_MS);
    const succeeded = await attempt(action);
    element.classList.remove("busy");
    if (succeeded) await doubleClickOver;
    element.classList.remove("resting");
  };
}

/**
 * @param {string} id of a button
 * @param {() => Promise<unknown>} action
 */
export function onPress(id, action) {
  byId(id).onclick = once(byId(id), action);
}

/**
 * @param {string} label
 * @param {() => Promise<unknown>} action
 * @param {string} [className]
 */
export function button(label, action, className = "") {
  const element = make("button", className, label);
  element.onclick = once(element, action);
  return element;
}

/**
 * @param {string} address
 * @param {string} text
 */
export function link(address, text) {
  const element = make("a", "", text);
  element.href = address;
  return element;
}

/** @param {string} id */
export function input(id) {
  return find(id, HTMLInputElement);
}

/**
 * Whether a key press belongs to a field that is being filled in.
 * @param {KeyboardEvent} event
 */
export function isTyping({ target, isComposing }) {
  if (target instanceof HTMLInputElement) return !["checkbox", "range", "file"].includes(target.type);
  return isComposing || target instanceof HTMLTextAreaElement || target instanceof HTMLSelectElement;
}

/** @type {WeakMap<Element, string>} */
const madeFrom = new WeakMap();

/**
 * Rebuilds only the rows whose data have changed, or a click could land on a button that has gone.
 * @template T
 * @param {string} id
 * @param {T[]} items
 * @param {(item: T, index: number) => HTMLElement} row
 * @param {string} [ifEmpty]
 */
export function fill(id, items, row, ifEmpty) {
  const list = byId(id);
  const rows = items.map((item, index) => ({ key: JSON.stringify(item), build: () => row(item, index) }));
  if (items.length === 0 && ifEmpty) rows.push({ key: "", build: () => make("li", "empty", ifEmpty) });
  rows.forEach(({ key, build }, index) => {
    const old = list.children.item(index);
    if (old && madeFrom.get(old) === key) return;
    const fresh = build();
    madeFrom.set(fresh, key);
    if (old) old.replaceWith(fresh);
    else list.append(fresh);
  });
  while (list.children.length > rows.length) list.lastElementChild?.remove();
}

/** @param {string} name a custom property of the style sheet, without its dashes */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/**
 * Sizes a canvas to its box, clears it, and fits a drawing of the given size into its middle.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function fitDrawing(canvas, width, height) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw");
  const scale = Math.min(canvas.width / width, canvas.height / height);
  pen.translate((canvas.width - scale * width) / 2, (canvas.height - scale * height) / 2);
  pen.scale(scale, scale);
  return pen;
}
