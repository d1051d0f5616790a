// Highlighting, by CodeMirror's mode for Haskell. `style.css` has the colours of these classes.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { haskell } from "@codemirror/legacy-modes/mode/haskell";
import type { Extension } from "@codemirror/state";
import { highlightCode, tagHighlighter, tags } from "@lezer/highlight";

import { element } from "../dom.ts";

/** The words that mean something in hm and not in Haskell. */
const KEYWORDS = new Set(["rec", "forall", "extern", "λ", "→", "∀"]);

const language = StreamLanguage.define({
  ...haskell,
  token(stream, state) {
    const style = haskell.token(stream, state);
    const word = stream.current();
    if (KEYWORDS.has(word)) return "keyword";
    if (style !== "builtin" && style !== "variable" && style !== "error") return style;
    // The mode marks the names of GHC's prelude, which is not ours, and rejects letters beyond ASCII.
    return /^\p{Lu}/u.test(word) ? "type" : null;
  },
});

const highlighter = tagHighlighter([
  { tag: tags.keyword, class: "keyword" },
  { tag: [tags.typeName, tags.modifier], class: "constructor" },
  { tag: [tags.string, tags.number], class: "literal" },
  { tag: [tags.comment, tags.meta], class: "comment" },
]);

export const highlighting: Extension = [language, syntaxHighlighting(highlighter)];

/** Returns code as an element, highlighted as in the editor. */
export function highlighted(code: string): HTMLElement {
  const made = element("code", "hm");
  const putText = (text: string, classes: string): void => {
    made.append(classes ? element("span", classes, text) : text);
  };
  highlightCode(code, language.parser.parse(code), highlighter, putText, () => {
    made.append("\n");
  });
  return made;
}
