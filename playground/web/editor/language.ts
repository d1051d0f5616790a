// Highlighting, by CodeMirror's mode for Haskell. `style.css` has the colours of these classes.

import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { haskell } from "@codemirror/legacy-modes/mode/haskell";
import type { Extension } from "@codemirror/state";
import { highlightCode, tagHighlighter, tags } from "@lezer/highlight";

import { element } from "../dom.ts";

/** The words that mean something in hm and not in Haskell. */
const KEYWORDS = new Set(["rec", "forall", "extern", "λ", "→", "∀"]);

/** A raw string, and a number with underscores, which the mode would each take for several tokens. */
const RAW_STRING = /^r"[^"]*"?/;
const SEPARATED_NUMBER = /^(0[xob][\da-f]+(_+[\da-f]+)*|\d+(_+\d+)*(\.\d+(_+\d+)*)?(e[-+]?\d+)?)/i;
/** The end of the text before a field's name, which may be a keyword, as in `o.coupon?.type`. */
const FIELD_DOT = /[\p{L}\p{N}_')\]}"?]\.$/u;

/** The mode's state where no comment or string is open. */
const IN_CODE = haskell.startState?.(0) as { f: unknown };

const language = StreamLanguage.define({
  ...haskell,
  token(stream, state) {
    if ((state as typeof IN_CODE).f === IN_CODE.f) {
      if (stream.match(RAW_STRING)) return "string";
      if (stream.match(SEPARATED_NUMBER)) return "number";
      const before = stream.string.slice(Math.max(0, stream.pos - 3), stream.pos);
      if (FIELD_DOT.test(before) && stream.match(/^[a-z][\w']*/)) return null;
    }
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
