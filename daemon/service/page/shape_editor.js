// A grid to draw a shape in, with the pointer or the keyboard.
import { byId, find, make, setText } from "./dom.js";
import { counted } from "./wording.js";

const SIDES = [10, 16, 24, 36];
/** @type {Record<string, Pair>} */
const KEY_STEPS = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };

const grid = byId("shape-grid");

/** @type {HTMLButtonElement[][]} */
let rows = [];
/** @type {boolean | null} Whether the stroke under way adds tiles or takes them away. */
let stroke = null;

/** @param {Element | undefined} cell */
function isFilled(cell) {
  return cell?.getAttribute("aria-pressed") === "true";
}

function showCount() {
  const count = rows.flat().filter(isFilled).length;
  setText("shape-note", count > 0 ? counted(count, "tile") : "click or drag to draw");
}

/**
 * @param {EventTarget | null} cell
 * @param {boolean} filled
 */
function paint(cell, filled) {
  if (!(cell instanceof HTMLButtonElement) || cell.parentElement !== grid) return;
  cell.setAttribute("aria-pressed", `${filled}`);
  showCount();
}

/**
 * @param {number} x
 * @param {number} y
 */
function makeCell(x, y) {
  const cell = make("button", (x + y) % 2 === 0 ? "red" : "blue");
  cell.setAttribute("aria-label", `Column ${x + 1}, row ${y + 1}`);
  cell.setAttribute("aria-pressed", `${isFilled(rows[y]?.[x])}`);
  cell.tabIndex = x + y === 0 ? 0 : -1;
  // A pointer has painted already; only a key's click has no count.
  cell.onclick = ({ detail }) => detail === 0 && paint(cell, !isFilled(cell));
  cell.onkeydown = (event) => {
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    rows[y + step[1]]?.[x + step[0]]?.focus();
  };
  return cell;
}

/** @param {number} side keeps what is drawn */
function layOut(side) {
  rows = Array.from({ length: side }, (_, y) => Array.from({ length: side }, (_, x) => makeCell(x, y)));
  grid.style.gridTemplate = `repeat(${side}, minmax(0, 1fr)) / repeat(${side}, minmax(0, 1fr))`;
  grid.replaceChildren(...rows.flat());
  find("shape-grow", HTMLButtonElement).disabled = side === Math.max(...SIDES);
  showCount();
}

export function clearDrawing() {
  rows = [];
  layOut(SIDES[0]);
}

/** As a shape file. */
export function drawnShape() {
  if (!rows.flat().some(isFilled)) throw new Error("Draw a shape first, or open a file.");
  return rows.map((row) => `${row.map((cell) => (isFilled(cell) ? "#" : ".")).join("")}\n`).join("");
}

grid.addEventListener("pointerdown", ({ target }) => {
  stroke = !(target instanceof Element && isFilled(target));
  paint(target, stroke);
});
// A finger's events all go to the cell on which it came down.
grid.addEventListener("pointermove", ({ clientX, clientY }) => stroke !== null && paint(document.elementFromPoint(clientX, clientY), stroke));
for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => (stroke = null));
byId("shape-grow").onclick = () => layOut(SIDES[SIDES.indexOf(rows.length) + 1]);
clearDrawing();
