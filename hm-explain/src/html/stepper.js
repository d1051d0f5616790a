// The controls, and what they show of the source, the step and the substitution.

/**
 * @typedef {object} Step
 * @property {string} title
 * @property {string[]} prose Words and code by turns.
 * @property {[number, number]} range In UTF-16 units of the source.
 * @property {?number} judgement
 * @property {?string} solves What the step adds to the substitution.
 * @property {boolean} fails
 */

/**
 * @typedef {object} Page
 * @property {string} source
 * @property {Judgement[]} judgements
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
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @type {Page} */
const page = JSON.parse(byId("data").textContent);
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const lastStep = page.steps.length - 1;
let position = 0;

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

/**
 * @param {Step} step
 * @returns {void}
 */
function showSource({ range: [start, end] }) {
  const from = Math.max(0, start - SOURCE_AROUND_MARK);
  const to = Math.min(page.source.length, start + 2 * SOURCE_AROUND_MARK);
  byId("source").replaceChildren(
    (from > 0 ? "…" : "") + page.source.slice(from, start),
    element("mark", "", page.source.slice(start, Math.min(end, to))),
    page.source.slice(end, to) + (to < page.source.length ? "…" : ""),
  );
  reveal(byId("source"), "mark");
}

/**
 * @param {Step} step
 * @returns {void}
 */
function showNarration({ title, prose, fails }) {
  document.body.classList.toggle("failing", fails);
  byId("title").textContent = title;
  const parts = prose.map((part, index) => (index % 2 ? element("code", "", part) : part));
  byId("prose").replaceChildren(...parts);
  byId("diagnostics").hidden = position < lastStep || page.diagnostics.length === 0;
}

/**
 * @param {Step} step
 * @returns {void}
 */
function showDerivation({ judgement: current }) {
  const { judgements, environments } = page;
  if (judgements.length === 0) return;
  const isFinal = position === lastStep;
  const latest = judgements.findLastIndex((judgement) => judgement.entered <= position);
  const part = partAround(judgements, current ?? Math.max(latest, 0));
  byId("tree").replaceChildren(...drawTree(judgements, part, position, current, isFinal));
  const drawn = part.map((id) => judgements[id]);
  const inUse = current === null ? null : judgements[current];
  byId("environments").replaceChildren(
    ...drawEnvironments(drawn, position, inUse, isFinal ? environments : null),
  );
  const lastConclusion = ":scope > :last-child > .conclusion > .judgement";
  reveal(byId("tree"), current === null && isFinal ? lastConclusion : ".current");
  reveal(byId("environments"), ".in-use");
}

/**
 * @param {Step} step
 * @returns {void}
 */
function showSubstitution(step) {
  const solved = page.steps.slice(0, position + 1).filter(({ solves }) => solves !== null);
  const items = solved
    .slice(-MAX_SOLUTIONS)
    .map((solution) => element("li", solution === step ? "current" : "", solution.solves ?? ""));
  const earlier = solved.length - items.length;
  if (earlier > 0) items.unshift(element("li", "omitted", `… ${earlier} earlier`));
  byId("substitution").replaceChildren(...items);
  reveal(byId("substitution"), "li:last-child");
}

/**
 * Goes to a step, or to the nearest that there is.
 * @param {number} wanted
 * @returns {void}
 */
function go(wanted) {
  position = Math.max(0, Math.min(wanted, lastStep));
  slider.value = String(position);
  byId("counter").textContent = `Step ${position + 1} of ${lastStep + 1}`;
  // A button that is truly disabled would drop the keyboard's focus.
  const ends = { first: 0, previous: 0, next: lastStep, last: lastStep };
  for (const [id, end] of Object.entries(ends)) {
    byId(id).setAttribute("aria-disabled", String(position === end));
  }
  for (const show of [showSource, showNarration, showDerivation, showSubstitution]) {
    show(page.steps[position]);
  }
}

/**
 * Goes to the step that the address names: `#12` is the twelfth.
 * @returns {void}
 */
function followAddress() {
  go((parseInt(location.hash.slice(1), 10) || 1) - 1);
}

/** @type {Record<string, () => void>} */
const moves = {
  first: () => go(0),
  previous: () => go(position - 1),
  next: () => go(position + 1),
  last: () => go(lastStep),
};
/** @type {Record<string, () => void>} */
const keys = {
  Home: moves.first,
  ArrowLeft: moves.previous,
  ArrowRight: moves.next,
  End: moves.last,
};

for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
document.addEventListener("keydown", (event) => {
  const move = keys[event.key];
  if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  move();
});
slider.addEventListener("input", () => go(slider.valueAsNumber));
byId("tree").addEventListener("click", (event) => {
  const line = /** @type {Element} */ (event.target).closest(".judgement");
  if (line) go(Number(line.getAttribute("data-step")));
});
window.addEventListener("hashchange", followAddress);

slider.max = String(lastStep);
byId("result").textContent = page.accepted ? page.result : `rejected: ${page.result}`;
byId("result").classList.toggle("rejected", !page.accepted);
byId("truncation").textContent = page.truncation;
byId("truncation").hidden = page.truncation === null;
byId("diagnostics").textContent = page.diagnostics.join("\n\n");
byId("work").hidden = page.judgements.length === 0;
followAddress();
