// A field for code, with its problems underlined.

import {
  defaultKeymap,
  history,
  historyKeymap,
  insertNewlineKeepIndent,
} from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";

import type { Fix, Problem } from "../checker/protocol.ts";
import { button, element, prose } from "../dom.ts";
import { highlighting } from "./language.ts";

export interface EditorOptions {
  /** The name that a screen reader gives the field. */
  label: string;
  placeholder?: string;
  /** A `line` takes no line breaks, and a `program` has line numbers. */
  shape: "line" | "text" | "program";
  /** Is called after each edit by the user. */
  onEdit: (text: string) => void;
  /** Is called for Ctrl-Enter, or for Enter in a line. */
  onSubmit?: () => void;
  /** The element that lists the problems with their help and fixes. */
  problemList?: HTMLElement;
  extension?: Extension;
}

/** More problems than this are underlined, but not listed. */
const MAX_LISTED_PROBLEMS = 5;

const FROM_PAGE = Annotation.define<true>();

export class Editor {
  readonly #view: EditorView;
  readonly #problemList: HTMLElement | undefined;
  /** The text that the problems are in. Their fixes apply to no other. */
  #checkedText = "";

  constructor(parent: HTMLElement, options: EditorOptions) {
    const { label, shape, onEdit, onSubmit } = options;
    const submit = (): boolean => {
      onSubmit?.();
      return true;
    };
    this.#problemList = options.problemList;
    const extensions = [
      options.extension ?? [],
      shape === "line" ? singleLine : [],
      shape === "program" ? lineNumbers() : [],
      keymap.of([
        { key: "Enter", run: shape === "line" ? submit : insertNewlineKeepIndent },
        { key: "Mod-Enter", run: submit },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      [
        highlighting,
        EditorView.lineWrapping,
        history(),
        bracketMatching(),
        placeholder(options.placeholder ?? ""),
      ],
      // A tab is as wide as the layout rule takes it to be.
      EditorState.tabSize.of(8),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, transactions }) => {
        if (docChanged && !transactions.some((change) => change.annotation(FROM_PAGE)))
          onEdit(this.text);
      }),
    ];
    this.#view = new EditorView({ parent, extensions });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Replaces the text. That does not count as an edit, but the user can undo it. */
  set text(insert: string) {
    if (insert === this.text) return;
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, annotations: FROM_PAGE.of(true) });
  }

  focus(): void {
    this.#view.focus();
  }

  /** Shows the problems that were found in `text`, unless it has been changed since. */
  showProblems(text: string, problems: Problem[]): void {
    if (text !== this.text) return;
    this.#checkedText = text;
    const underlines = problems.map((problem): Diagnostic => {
      const [from, to] = problem.range;
      const renderMessage = (): Node => this.#describe(problem, "div");
      return { from, to, severity: problem.severity, message: problem.message, renderMessage };
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, underlines));
    const items = problems
      .slice(0, MAX_LISTED_PROBLEMS)
      .map((problem) => this.#describe(problem, "li"));
    const unlisted = problems.length - items.length;
    if (unlisted > 0)
      items.push(element("li", "muted", `${String(unlisted)} more are underlined.`));
    this.#problemList?.replaceChildren(...items);
  }

  #describe({ range, severity, message, remarks, fixes }: Problem, tag: string): HTMLElement {
    const [headline, ...details] = message.split("\n");
    const label = details.find((detail) => !detail.startsWith("help: ")) ?? "";
    // A fix's button has the same words as its line of help.
    const help = details.filter(
      (detail) => detail !== label && fixes.every(({ title }) => detail !== `help: ${title}`),
    );
    const line = (className: string, text: string, place?: [number, number]): HTMLElement =>
      element("p", className, ...(place ? [this.#placeLink(place), " "] : []), ...prose(text));
    const fixButton = (fix: Fix): HTMLElement =>
      button("fix", ["Fix: ", ...prose(fix.title)], () => {
        this.#apply(fix);
      });
    return element(
      tag,
      `problem ${severity}`,
      element("p", "headline", element("span", "tag", `${severity}:`), " ", ...prose(headline)),
      line("", label, range),
      ...remarks.map((remark) => line("", remark.message, remark.range)),
      ...help.map((text) => line("muted", text)),
      ...fixes.map(fixButton),
    );
  }

  /** Returns a button with the line and column of a range, which selects it. */
  #placeLink([anchor, head]: [number, number]): HTMLElement {
    const line = this.#view.state.doc.lineAt(Math.min(anchor, this.#view.state.doc.length));
    return button("place", [`${String(line.number)}:${String(anchor - line.from + 1)}`], () => {
      if (this.text !== this.#checkedText) return;
      this.#view.dispatch({ selection: { anchor, head }, scrollIntoView: true });
      this.focus();
    });
  }

  #apply({ edits }: Fix): void {
    if (this.text !== this.#checkedText) return;
    this.#view.dispatch({ changes: edits, userEvent: "input.fix" });
    this.focus();
  }
}

/** Turns the line breaks of pasted text into spaces. */
const singleLine = EditorState.transactionFilter.of((transaction) => {
  const { newDoc } = transaction;
  const changes = Array.from({ length: newDoc.lines - 1 }, (_, index) => {
    const from = newDoc.line(index + 1).to;
    return { from, to: from + 1, insert: " " };
  });
  return changes.length === 0 ? transaction : [transaction, { changes, sequential: true }];
});
