// The tab that unifies two types.

import type { Substitution, Unification } from "../checker/protocol.ts";
import { byId, element, preformatted, prose, showResult } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import { highlighted } from "../editor/language.ts";
import { UNIFY_EXAMPLES } from "../examples.ts";
import { exampleMenu, type Tab } from "./tab.ts";

/** A step that is deeper than this is indented no further. */
const MAX_INDENT = 8;
const MAX_ROWS = 200;

export const unifyTab: Tab = ({ store, checker }) => {
  const field = (side: "left" | "right", label: string): Editor =>
    new Editor(byId(side), {
      label,
      shape: "line",
      onEdit: (text) => {
        store.update({ [side]: text });
        void refresh();
      },
    });
  const [left, right] = [field("left", "First type"), field("right", "Second type")];
  const markExample = exampleMenu("unify-examples", UNIFY_EXAMPLES, { store, resets: {}, show });

  function show(): void {
    left.text = store.state.left;
    right.text = store.state.right;
    void refresh();
  }

  async function refresh(): Promise<void> {
    markExample();
    const unification = await checker.ask(left, "unify", left.text, right.text);
    if (!unification) return;
    showUnifier(unification, left.text.trim() === "" || right.text.trim() === "");
    showSteps(unification);
    byId("unify-warnings").textContent = unification.warnings;
    byId("unify-warnings").hidden = unification.warnings === "";
  }
  return show;
};

function showUnifier({ unifier, error }: Unification, isBlank: boolean): void {
  const box = byId("unifier");
  if (isBlank) showResult(box, "plain", "No unifier yet", "Write two types.");
  else if (error?.isFailure) showResult(box, "bad", "No unifier", ...prose(error.message));
  else if (error) showResult(box, "bad", "Not a type", preformatted(error.drawn));
  else if (unifier?.length) showResult(box, "good", "Most general unifier", entries(unifier));
  else showResult(box, "good", "Most general unifier", "It is empty, since the types are equal.");
}

/** Makes a row for each pair of types, with what came of it. */
function showSteps({ steps, isTruncated }: Unification): void {
  const rows = steps.flatMap((step, index) => {
    if (step.kind !== "unify") return [];
    const next = steps.at(index + 1);
    const pair = element(
      "td",
      "",
      highlighted(step.left),
      element("span", "muted", " with "),
      highlighted(step.right),
    );
    pair.style.setProperty("--depth", String(Math.min(step.depth, MAX_INDENT)));
    const isTakenApart = next?.kind === "unify" && next.depth > step.depth;
    let outcome = element("td", "muted", isTakenApart ? "Unify their parts." : "They are equal.");
    if (next?.kind === "table") outcome = element("td", "", entries(next.entries));
    if (next?.kind === "fail") outcome = element("td", "failure", "They cannot be made equal.");
    if (next === undefined && isTruncated) outcome = element("td", "muted", "…");
    return [element("tr", "", pair, outcome)];
  });
  byId("unify-rows").replaceChildren(...rows.slice(0, MAX_ROWS));
  byId("unify-steps").hidden = rows.length === 0;
  byId("unify-truncated").hidden = !isTruncated && rows.length <= MAX_ROWS;
}

function entries(substitution: Substitution): HTMLElement {
  return highlighted(substitution.map(([unknown, type]) => `${unknown} := ${type}`).join("\n"));
}
