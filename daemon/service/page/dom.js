// Building the page. Text is only ever set as text, so no name or tag can become markup.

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
 */
export async function attempt(action) {
  showProblem("");
  try {
    await action();
  } catch (error) {
    showProblem(messageOf(error));
  }
}

/**
 * @param {string} label
 * @param {() => Promise<unknown>} action
 */
export function button(label, action) {
  const element = make("button", "", label);
  element.onclick = () => attempt(action);
  return element;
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
