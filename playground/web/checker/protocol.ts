// The messages between the page and a worker, and the JSON that the functions in `wasm/` return.

import type { Page } from "../../../hm-explain/src/html/stepper.js";

/** A range of a text, in UTF-16 units. */
export type Range = [from: number, to: number];

export interface Fix {
  title: string;
  edits: { from: number; to: number; insert: string }[];
}

export interface Problem {
  range: Range;
  severity: "error" | "warning";
  /** The message, the label and the help, each on a line of its own. */
  message: string;
  remarks: { range: Range; message: string }[];
  fixes: Fix[];
}

export interface Checked {
  problems: Problem[];
  inAssumptions: Problem[];
  /** The scheme of the final expression, if there is one and the text is accepted. */
  scheme?: string | null;
  /** A line `name :: scheme` for each definition that has no signature. */
  definitions: string[];
}

export interface Completions {
  from: number;
  names: { name: string; kind: string; type: string | null }[];
  isPartial: boolean;
}

export type Substitution = [unknown: string, type: string][];

export interface Unification {
  steps: (
    | { kind: "unify"; depth: number; left: string; right: string }
    | { kind: "table"; entries: Substitution }
    | { kind: "fail" }
  )[];
  isTruncated: boolean;
  unifier: Substitution | null;
  /** The warnings as the command draws them. */
  warnings: string;
  /** `isFailure` means that the types are valid, and do not unify. */
  error: { message: string; isFailure: boolean; drawn: string } | null;
}

export interface Judged {
  verdict:
    | "right"
    | "right-none"
    | "too-specific"
    | "too-general"
    | "unrelated"
    | "has-type"
    | "has-none"
    | "bad-answer"
    | "bad-snippet";
  /** The problems in the answer. */
  problems: Problem[];
  /** The snippet's scheme, or else its error. */
  reason: string;
}

export interface RunEnding {
  ending: "finished" | "too-long" | "failed" | "rejected" | "unshowable";
  scheme?: string | null;
  error?: string;
}

/** What a text is checked under. The edition is `null` in a tab that has no menu for it. */
export type Setting = [assumptions: string, edition: string | null];

/** The functions that a worker offers. */
export interface Functions {
  check(text: string, ...setting: Setting): Checked;
  hover(text: string, ...rest: [...Setting, offset: number]): { range: Range; code: string } | null;
  complete(text: string, ...rest: [...Setting, offset: number, isTriggered: boolean]): Completions;
  explain(snippet: string, assumptions: string, isTextbook: boolean): Page | null;
  assertion(snippet: string): string | null;
  rustFunction(snippet: string): { call: string; rust: string | null; refusal: string | null };
  unify(left: string, right: string): Unification;
  judge(snippet: string, answer: string | null): Judged;
  run(text: string, input: string, edition: string): RunEnding;
}

export interface Request {
  /** The worker starts this module when it gets its first request. */
  module: WebAssembly.Module;
  name: keyof Functions;
  args: unknown[];
}

export type Reply =
  | { kind: "result"; json: string }
  | { kind: "write"; isValue: boolean; text: string }
  | { kind: "crash"; reason: string };
