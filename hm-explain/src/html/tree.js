// The derivation tree and the legend of its environments.

/**
 * One call of `infer`. Judgements are listed in the order of the calls.
 * @typedef {object} Judgement
 * @property {string} rule
 * @property {string} code
 * @property {?number} parent
 * @property {number} premises The number of premises.
 * @property {number} environment The number of its Γ, or 0 for none.
 * @property {string} assumptions Its Γ as known at the call.
 * @property {number} entered The step that makes the call.
 * @property {?number} left The step at which the call returns.
 * @property {?string} ty The type that the call returns.
 * @property {?string} finalTy The same under the final substitution.
 */

// A browser cannot lay out thousands of nested boxes, so a large tree is drawn a part at a time.
const JUDGEMENTS_IN_PART = 120;
const ANCESTORS_OF_PART = 6;

/**
 * Makes an element. Strings among the children become text, never markup.
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {number} number
 * @returns {string} Γ with a subscript, or ∅ for 0.
 */
function environmentName(number) {
  return number === 0 ? "∅" : "Γ" + [...String(number)].map((n) => "₀₁₂₃₄₅₆₇₈₉"[+n]).join("");
}

/**
 * @param {Judgement[]} judgements
 * @param {number} focus
 * @returns {number[]} The judgements to draw with `focus`, each after its parent.
 */
export function partAround(judgements, focus) {
  const start = focus - (focus % JUDGEMENTS_IN_PART);
  const end = Math.min(start + JUDGEMENTS_IN_PART, judgements.length);
  const ancestors = [];
  let id = judgements[start].parent;
  for (; id !== null && ancestors.length < ANCESTORS_OF_PART; id = judgements[id].parent) {
    ancestors.unshift(id);
  }
  return ancestors.concat(Array.from({ length: end - start }, (_, offset) => start + offset));
}

/**
 * Draws one rule as it stands at a step, with an empty row for its premises.
 * @param {Judgement} judgement
 * @param {number} step
 * @param {boolean} isFinal Whether to apply the final substitution.
 * @returns {{proof: HTMLElement, premises: HTMLElement, line: HTMLElement}}
 */
function drawRule(judgement, step, isFinal) {
  const isDone = judgement.left !== null && judgement.left <= step;
  const state = isDone ? "done" : judgement.entered <= step ? "open" : "waiting";
  const ty = isDone ? (isFinal ? judgement.finalTy : judgement.ty) : null;
  const line = element(
    "span",
    "judgement",
    element("span", "context", `${environmentName(judgement.environment)} ⊢ `),
    judgement.code,
    element("span", "type", ` : ${ty ?? "?"}`),
  );
  line.dataset.step = String(judgement.entered);
  const premises = element("div", "premises");
  const proof = element(
    "div",
    `proof ${state}`,
    premises,
    element("div", "conclusion", line),
    element("div", "rule", judgement.rule),
  );
  return { proof, premises, line };
}

/**
 * Draws a part of the tree, with `⋯` wherever it goes on outside that part.
 * @param {Judgement[]} judgements
 * @param {number[]} part
 * @param {number} step
 * @param {?number} current
 * @param {boolean} isFinal
 * @returns {HTMLElement[]} The outermost rules.
 */
export function drawTree(judgements, part, step, current, isFinal) {
  /** @type {Map<?number, HTMLElement>} */
  const rows = new Map();
  const roots = [];
  for (const id of part) {
    const { parent } = judgements[id];
    const { proof, premises, line } = drawRule(judgements[id], step, isFinal);
    line.classList.toggle("current", id === current);
    rows.set(id, premises);
    const row = rows.get(parent);
    if (row) row.append(proof);
    else roots.push(proof);
    if (!row && parent !== null) proof.append(element("div", "omitted", "⋮"));
  }
  for (const id of part) {
    const row = /** @type {HTMLElement} */ (rows.get(id));
    if (row.childElementCount === judgements[id].premises) continue;
    // A first premise comes straight after its conclusion.
    const lacksFirst = !rows.has(id + 1);
    row[lacksFirst ? "prepend" : "append"](element("span", "omitted", "⋯"));
  }
  return roots;
}

/**
 * Spells out each Γ reached so far, as the latest call with it saw it.
 * @param {Judgement[]} drawn
 * @param {number} step
 * @param {?Judgement} current
 * @param {?string[]} finals The environments under the final substitution, if that applies.
 * @returns {HTMLElement[]}
 */
export function drawEnvironments(drawn, step, current, finals) {
  /** @type {Map<number, string>} */
  const known = new Map();
  for (const { environment, assumptions, entered } of drawn) {
    if (environment === 0 || entered > step) continue;
    known.set(environment, finals ? finals[environment - 1] : assumptions);
  }
  return [...known].map(([number, text]) => {
    const isInUse = finals || number === current?.environment;
    return element("li", isInUse ? "in-use" : "", `${environmentName(number)} = ${text}`);
  });
}
