// Types on hover and at the cursor, and completion.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";

import type { Checker } from "../checker/checker.ts";
import type { Setting } from "../checker/protocol.ts";
import { element } from "../dom.ts";
import { highlighted } from "./language.ts";

const WORD = /[\p{L}\p{N}_']*$/u;

/** A word that is shorter than this, such as most variables, is completed only on request. */
const MIN_COMPLETED_LENGTH = 2;

/** The type at the cursor waits for this pause, so that it never delays the answer to an edit. */
const CURSOR_PAUSE_MS = 120;

/** `status` shows the type at the cursor, for those who have no pointer to hover with. */
export function assistance(
  checker: Checker,
  setting: () => Setting,
  status: HTMLElement,
): Extension {
  async function tooltip(
    view: EditorView,
    position: number,
    side: number,
  ): Promise<Tooltip | null> {
    const offset = side < 0 ? Math.max(0, position - 1) : position;
    const found = await checker.ask(
      tooltip,
      "hover",
      view.state.doc.toString(),
      ...setting(),
      offset,
    );
    if (!found) return null;
    const create = (): { dom: HTMLElement } => ({
      dom: element("div", "hover", highlighted(found.code)),
    });
    return { pos: found.range[0], end: found.range[1], above: true, create };
  }

  async function showAtCursor({ state }: EditorView): Promise<void> {
    const cursor = state.selection.main.head;
    const found = await checker.ask(status, "hover", state.doc.toString(), ...setting(), cursor);
    const line = found?.code.split("\n").find((text) => !text.startsWith("--"));
    const code =
      found && line?.startsWith("::") ? state.sliceDoc(...found.range).split("\n")[0] : "";
    status.replaceChildren(highlighted(`${code} ${line ?? ""}`.trim()));
  }

  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const { state, pos, explicit } = context;
    const before = state.sliceDoc(state.doc.lineAt(pos).from, pos).slice(-100);
    const isAfterDot = before.endsWith(".");
    const typed = WORD.exec(before)?.[0] ?? "";
    if (!explicit && !isAfterDot && typed.length < MIN_COMPLETED_LENGTH) return null;
    const text = state.doc.toString();
    const found = await checker.ask(
      complete,
      "complete",
      text,
      ...setting(),
      pos,
      isAfterDot && !explicit,
    );
    if (!found) return null;
    const options = found.names.map(({ name, kind, type }, rank) => ({
      label: name,
      type: kind,
      detail: type ?? "",
      sortText: String(rank).padStart(4, "0"),
    }));
    return {
      from: found.from,
      options,
      ...(!found.isPartial && { validFor: /^[\p{L}\p{N}_']*$/u }),
    };
  }

  let timer: number | undefined;
  return [
    hoverTooltip(tooltip, { hideOnChange: true }),
    // Nothing is selected at first, so that Enter after `of` or `where` starts a new line.
    autocompletion({
      override: [complete],
      selectOnOpen: false,
      icons: false,
      maxRenderedOptions: 40,
    }),
    keymap.of([{ key: "Tab", run: acceptFirstOrSelected }]),
    EditorView.updateListener.of(({ view, docChanged, selectionSet, focusChanged }) => {
      if (!docChanged && !selectionSet && !focusChanged) return;
      clearTimeout(timer);
      if (view.hasFocus) timer = window.setTimeout(() => void showAtCursor(view), CURSOR_PAUSE_MS);
      else status.replaceChildren();
    }),
  ];
}

/** Does nothing unless completions are shown, so that Tab otherwise leaves the editor. */
function acceptFirstOrSelected(view: EditorView): boolean {
  if (selectedCompletion(view.state) === null) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}
