// The controls, and what they show of the source, the step and the substitution.

import { drawEnvironments, drawTree, element, partAround } from "./tree.js";

/**
 * @typedef {object} Step
 * @property {string} title
 * @property {string[]} prose Words and code by turns.
 * @property {[number, number]} range In UTF-16 units of the source.
 * @property {?number} judgement
 * @property {?string} solves What the step adds to the substitution.
 * @property {?string[]} table The whole substitution, if the step shows it.
 * @property {boolean} fails
 */

/**
 * @typedef {object} Page
 * @property {string} source
 * @property {import("./tree.js").Judgement[]} judgements
 * @property {string[]} environments Under the final substitution.
 * @property {Step[]} steps The last is the result.
 * @property {string} result The scheme, or the first error.
 * @property {boolean} accepted
 * @property {?string} truncation
 * @property {string[]} diagnostics
 */

// These limits keep a step quick however large the snippet is.
const SOURCE_AROUND_MARK = 5000;
const MAX_SOLUTIONS = 200;

/**
 * Scrolls a box, but never the page, until the start of something in it can be seen.
 * @param {HTMLElement} box
 * @param {string} selector
 * @returns {void}
 */
function reveal(box, selector) {
  const inner = box.querySelector(selector)?.getBoundingClientRect();
  if (!inner) return;
  const outer = box.getBoundingClientRect();
  if (inner.left < outer.left || inner.right > outer.right) {
    box.scrollLeft += inner.left - outer.left - Math.max(0, outer.width - inner.width) / 2;
  }
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - Math.max(0, outer.height - inner.height) / 2;
  }
}

/** Shows one step of a page at a time, in the markup of `stepper.html`. */
export class Stepper {
  #root;
  #onMove;
  #slider;
  /** @type {?Page} */
  #page = null;
  #position = 0;

  /**
   * @param {Document | ShadowRoot} root Holds the markup, and gets the keys that move the stepper.
   * @param {(position: number) => void} [onMove] Is called when the user goes to a step.
   */
  constructor(root, onMove) {
    this.#root = root;
    this.#onMove = onMove;
    this.#slider = /** @type {HTMLInputElement} */ (this.#byId("slider"));
    /** @type {[button: string, key: string, target: () => number][]} */
    const moves = [
      ["first", "Home", () => 0],
      ["previous", "ArrowLeft", () => this.#position - 1],
      ["next", "ArrowRight", () => this.#position + 1],
      ["last", "End", () => Infinity],
    ];
    for (const [button, , target] of moves) {
      this.#byId(button).addEventListener("click", () => this.#move(target()));
    }
    root.addEventListener("keydown", (event) => {
      const { key, altKey, ctrlKey, metaKey, shiftKey } = /** @type {KeyboardEvent} */ (event);
      const move = moves.find(([, own]) => own === key);
      if (!move || altKey || ctrlKey || metaKey || shiftKey) return;
      event.preventDefault();
      this.#move(move[2]());
    });
    this.#slider.addEventListener("input", () => this.#move(this.#slider.valueAsNumber));
    this.#byId("tree").addEventListener("click", (event) => {
      const line = /** @type {Element} */ (event.target).closest(".judgement");
      if (line) this.#move(Number(line.getAttribute("data-step")));
    });
  }

  /**
   * Shows a step of a page, or the nearest step that there is.
   * @param {Page} page
   * @param {number} wanted
   * @returns {void}
   */
  show(page, wanted) {
    const last = page.steps.length - 1;
    const position = Math.max(0, Math.min(wanted, last));
    [this.#page, this.#position] = [page, position];
    this.#slider.max = String(last);
    this.#slider.value = String(position);
    this.#byId("counter").textContent = `Step ${position + 1} of ${last + 1}`;
    // A button that is truly disabled would drop the keyboard's focus.
    for (const [id, end] of Object.entries({ first: 0, previous: 0, next: last, last })) {
      this.#byId(id).setAttribute("aria-disabled", String(position === end));
    }
    this.#byId("truncation").textContent = page.truncation;
    this.#byId("truncation").hidden = page.truncation === null;
    this.#byId("diagnostics").textContent = page.diagnostics.join("\n\n");
    this.#byId("diagnostics").hidden = position < last || page.diagnostics.length === 0;
    this.#byId("work").hidden = page.judgements.length === 0;
    this.#showSource(page.source, page.steps[position]);
    this.#showNarration(page.steps[position]);
    this.#showDerivation(page, position);
    this.#showSubstitution(page.steps.slice(0, position + 1));
  }

  /**
   * @param {number} wanted
   * @returns {void}
   */
  #move(wanted) {
    if (this.#page) this.show(this.#page, wanted);
    this.#onMove?.(this.#position);
  }

  /**
   * @param {string} id
   * @returns {HTMLElement}
   */
  #byId(id) {
    return /** @type {HTMLElement} */ (this.#root.getElementById(id));
  }

  /**
   * @param {string} source
   * @param {Step} step
   * @returns {void}
   */
  #showSource(source, { range: [start, end] }) {
    const from = Math.max(0, start - SOURCE_AROUND_MARK);
    const to = Math.min(source.length, start + 2 * SOURCE_AROUND_MARK);
    this.#byId("source").replaceChildren(
      (from > 0 ? "…" : "") + source.slice(from, start),
      element("mark", "", source.slice(start, Math.min(end, to))),
      source.slice(end, to) + (to < source.length ? "…" : ""),
    );
    reveal(this.#byId("source"), "mark");
  }

  /**
   * @param {Step} step
   * @returns {void}
   */
  #showNarration({ title, prose, fails }) {
    this.#byId("explanation").classList.toggle("failing", fails);
    this.#byId("title").textContent = title;
    const parts = prose.map((part, index) => (index % 2 ? element("code", "", part) : part));
    this.#byId("prose").replaceChildren(...parts);
  }

  /**
   * @param {Page} page
   * @param {number} position
   * @returns {void}
   */
  #showDerivation({ judgements, environments, steps }, position) {
    if (judgements.length === 0) return;
    const [current, isFinal] = [steps[position].judgement, position === steps.length - 1];
    const latest = judgements.findLastIndex((judgement) => judgement.entered <= position);
    const part = partAround(judgements, current ?? Math.max(latest, 0));
    this.#byId("tree").replaceChildren(...drawTree(judgements, part, position, current, isFinal));
    const drawn = part.map((id) => judgements[id]);
    const inUse = current === null ? null : judgements[current];
    this.#byId("environments").replaceChildren(
      ...drawEnvironments(drawn, position, inUse, isFinal ? environments : null),
    );
    const lastConclusion = ":scope > :last-child > .conclusion > .judgement";
    reveal(this.#byId("tree"), current === null && isFinal ? lastConclusion : ".current");
    reveal(this.#byId("environments"), ".in-use");
  }

  /**
   * Shows the latest whole table, if there is one, and the solutions since then.
   * @param {Step[]} taken The steps so far.
   * @returns {void}
   */
  #showSubstitution(taken) {
    const since = taken.slice(Math.max(0, taken.findLastIndex(({ table }) => table !== null)));
    const entries = since.flatMap(({ table, solves }) => table ?? solves ?? []);
    const { table, solves } = taken[taken.length - 1];
    const items = entries
      .slice(-MAX_SOLUTIONS)
      .map((entry) => element("li", table || entry === solves ? "current" : "", entry));
    const earlier = entries.length - items.length;
    if (earlier > 0) items.unshift(element("li", "omitted", `… ${earlier} earlier`));
    this.#byId("substitution").replaceChildren(...items);
    reveal(this.#byId("substitution"), "li:last-child");
  }
}
