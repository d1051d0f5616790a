// The tab that runs a program. A run has a worker of its own, so the editor goes on working beside
// it, and ending that worker stops it.

import { Connection } from "../checker/connection.ts";
import type { RunEnding } from "../checker/protocol.ts";
import { byId, onClick, preformatted, showResult, typed } from "../dom.ts";
import { assistance } from "../editor/assistance.ts";
import { Editor } from "../editor/editor.ts";
import { highlighted } from "../editor/language.ts";
import { RUN_EXAMPLES } from "../examples.ts";
import { EDITIONS } from "../state/link.ts";
import { exampleMenu, type Tab } from "./tab.ts";

export const runTab: Tab = ({ store, checker, module }) => {
  const [runner, input] = [new Connection(module), typed("input", HTMLTextAreaElement)];
  const editions = typed("edition", HTMLSelectElement);
  editions.replaceChildren(...EDITIONS.map((edition) => new Option(edition)));
  const editor = new Editor(byId("program"), {
    label: "Program",
    shape: "program",
    problemList: byId("program-problems"),
    extension: assistance(checker, () => ["", store.state.edition], byId("program-status")),
    onEdit: (text) => {
      store.update({ program: text });
      markChanged();
      void check();
    },
    onSubmit: () => void run(),
  });
  const resets = { input: "", hasRun: true };
  const markExample = exampleMenu("run-examples", RUN_EXAMPLES, { store, resets, show });
  /** The run in progress. */
  let current: symbol | null = null;

  function show(): void {
    editor.text = store.state.program;
    input.value = store.state.input;
    editions.value = store.state.edition;
    typed("inputting", HTMLDetailsElement).open ||= input.value !== "";
    void check();
    if (store.state.hasRun) void run();
    else stop("Not run yet", "Press Run, or Ctrl-Enter in the editor.", true);
  }

  async function check(): Promise<void> {
    const text = editor.text;
    markExample();
    const checked = await checker.ask(editor, "check", text, "", store.state.edition);
    if (checked) editor.showProblems(text, checked.problems);
  }

  /** Says that what a finished run has left on the page is out of date. */
  function markChanged(): void {
    store.update({ hasRun: false });
    if (!current) showResult(byId("ending"), "plain", "Changed", "This version has not been run.");
  }

  function setCurrent(next: symbol | null): void {
    current = next;
    byId("run").textContent = current ? "Stop" : "Run";
  }

  function stop(heading: string, text: string, clearsOutput: boolean): void {
    if (current) runner.stop("stopped");
    setCurrent(null);
    showResult(byId("ending"), "plain", heading, text);
    for (const id of clearsOutput ? ["output", "value"] : []) {
      byId(id).replaceChildren();
      byId(`${id}-section`).hidden = true;
    }
  }

  async function run(): Promise<void> {
    const [thisRun, text, given] = [Symbol(), editor.text, input.value];
    const { edition } = store.state;
    stop("Running…", "", true);
    setCurrent(thisRun);
    // A run that never ends is not started again by a reload.
    store.update({ hasRun: false });
    const ending = await runner
      .call("run", [text, given, edition])
      .catch((error: unknown) => error as Error);
    if (current !== thisRun) return;
    setCurrent(null);
    store.update({ hasRun: true });
    showEnding(ending);
    if (text !== editor.text || given !== input.value || edition !== store.state.edition)
      markChanged();
  }

  runner.onWrite = (isValue, text) => {
    if (text === "") return;
    const id = isValue ? "value" : "output";
    byId(id).append(text);
    byId(`${id}-section`).hidden = false;
  };
  editions.addEventListener("change", () => {
    store.update({ edition: EDITIONS[editions.selectedIndex] });
    markChanged();
    void check();
  });
  input.addEventListener("input", () => {
    store.update({ input: input.value });
    markChanged();
  });
  input.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (ctrlKey || metaKey)) void run();
  });
  onClick("run", async () => {
    if (current) stop("Stopped", "", false);
    else await run();
  });
  return show;
};

function showEnding(result: RunEnding | Error): void {
  const box = byId("ending");
  if (result instanceof Error) {
    const advice = /call stack|recursion/i.test(result.message)
      ? "The program is too large for the browser's stack. Split its longest list or block."
      : `Its worker crashed (${result.message}). Your text is safe.`;
    showResult(box, "bad", "The run ended early", advice);
  } else if (result.ending === "finished") {
    showResult(
      box,
      "good",
      "Finished",
      ...(result.scheme ? ["with the type ", highlighted(result.scheme)] : []),
    );
  } else if (result.ending === "too-long") {
    showResult(box, "plain", "Stopped", "The program has written more than the page can show.");
  } else if (result.ending === "unshowable") {
    const type = highlighted(result.scheme ?? "");
    showResult(
      box,
      "plain",
      "Nothing to show",
      "A value of the type ",
      type,
      " cannot be printed.",
    );
  } else if (result.ending === "rejected") {
    showResult(box, "bad", "Not run", "The program has an error.");
  } else {
    showResult(box, "bad", "Failed", preformatted(result.error ?? ""));
  }
}
