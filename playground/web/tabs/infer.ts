// The tab that shows a snippet's principal type and its derivation.

import type { Checked, Problem } from "../checker/protocol.ts";
import { byId, copy, element, notify, onClick, showResult, typed } from "../dom.ts";
import { assistance } from "../editor/assistance.ts";
import { Editor } from "../editor/editor.ts";
import { highlighted } from "../editor/language.ts";
import { INFER_EXAMPLES } from "../examples.ts";
import type { State } from "../state/link.ts";
import { mountStepper } from "./derivation.ts";
import { exampleMenu, type Tab } from "./tab.ts";

/** The derivation of a longer snippet costs far more than its type, so it waits for a pause. */
const MAX_PROMPT_LENGTH = 200;
const PAUSE_MS = 300;

export const inferTab: Tab = ({ store, checker }) => {
  const [textbook, details] = [
    typed("textbook", HTMLInputElement),
    typed("assuming", HTMLDetailsElement),
  ];
  const assumptions = new Editor(byId("assumptions"), {
    label: "Assumptions",
    placeholder: "such as x :: u1",
    shape: "text",
    problemList: byId("assumption-problems"),
    onEdit: (text) => {
      change({ assumptions: text, step: -1 });
    },
  });
  const editor = new Editor(byId("snippet"), {
    label: "Snippet",
    placeholder: String.raw`such as \x -> x`,
    shape: "text",
    problemList: byId("snippet-problems"),
    extension: assistance(checker, () => [assumptions.text, null], byId("snippet-status")),
    onEdit: (text) => {
      change({ snippet: text, step: -1 });
    },
  });
  const stepper = mountStepper(byId("derivation"), (step) => {
    store.update({ step });
  });
  const resets = { assumptions: "", step: -1 };
  const markExample = exampleMenu("infer-examples", INFER_EXAMPLES, { store, resets, show });
  let timer: number | undefined;

  function show(): void {
    editor.text = store.state.snippet;
    assumptions.text = store.state.assumptions;
    details.open ||= store.state.assumptions !== "";
    textbook.checked = store.state.textbook;
    void refresh();
  }

  function change(changes: Partial<State>): void {
    store.update(changes);
    void refresh();
  }

  async function refresh(): Promise<void> {
    const [snippet, assumed] = [editor.text, assumptions.text];
    clearTimeout(timer);
    checker.cancel(stepper);
    markExample();
    const checked = await checker.ask(editor, "check", snippet, assumed, null);
    if (!checked) return;
    editor.showProblems(snippet, checked.problems);
    assumptions.showProblems(assumed, checked.inAssumptions);
    showType(checked, snippet);

    // A macro has no way to start from a Γ with unknowns.
    const hasRust = Boolean(checked.scheme) && assumed.trim() === "";
    for (const id of ["copy-assertion", "show-rust"])
      typed(id, HTMLButtonElement).disabled = !hasRust;
    byId("rust-absent").hidden = assumed.trim() === "";
    byId("show-rust").setAttribute("aria-expanded", String(store.state.showsRust && hasRust));
    byId("rust").hidden = !store.state.showsRust || !hasRust;
    const delay = snippet.length > MAX_PROMPT_LENGTH ? PAUSE_MS : 0;
    timer = window.setTimeout(
      () => void Promise.all([showSteps(snippet, assumed), showRust(snippet)]),
      delay,
    );
  }

  async function showSteps(snippet: string, assumed: string): Promise<void> {
    const page = await checker.ask(stepper, "explain", snippet, assumed, store.state.textbook);
    if (page === undefined) return;
    const hasSteps = page !== null && page.judgements.length > 0;
    byId("derivation").hidden = !hasSteps;
    byId("derivation-absent").hidden = hasSteps;
    if (hasSteps) stepper.show(page, store.state.step < 0 ? Infinity : store.state.step);
  }

  async function showRust(snippet: string): Promise<void> {
    const made = byId("rust").hidden
      ? undefined
      : await checker.ask(showRust, "rustFunction", snippet);
    if (!made) return;
    byId("rust-call").textContent = made.call;
    byId("rust-heading").textContent = made.rust === null ? "is refused:" : "makes this function:";
    byId("rust-function").textContent = made.rust ?? made.refusal;
  }

  textbook.addEventListener("change", () => {
    change({ textbook: textbook.checked, step: -1 });
  });
  onClick("show-rust", () => {
    change({ showsRust: !store.state.showsRust });
  });
  onClick("copy-assertion", async () => {
    const assertion = await checker.ask(copy, "assertion", editor.text);
    if (assertion === null) notify("This type is too long to write out.");
    else if (assertion) await copy(assertion, "copy-assertion");
  });
  return show;
};

function showType(
  { scheme, definitions, problems, inAssumptions }: Checked,
  snippet: string,
): void {
  const box = byId("type");
  const isError = ({ severity }: Problem): boolean => severity === "error";
  if (scheme) showResult(box, "good", "Principal type", highlighted(scheme));
  else if (inAssumptions.some(isError))
    showResult(box, "bad", "No type", "The assumptions have an error.");
  else if (problems.some(isError)) showResult(box, "bad", "No type", "The snippet has an error.");
  else if (definitions.length > 0) {
    showResult(
      box,
      "good",
      "Definitions",
      element("div", "scrolling", highlighted(definitions.join("\n"))),
    );
  } else {
    const advice =
      snippet.trim() === "" ? "Write an expression" : "End the snippet with an expression";
    showResult(box, "plain", "No type yet", `${advice} to see its type.`);
  }
}
