// The page's state, and its form as the fragment of a link: `#1.DATA.CHECKSUM`.
//
// `1` is the version of the format. `DATA` is the state as JSON in URL-safe Base64, and the checksum
// is its CRC-32, which shows up a link that was cut short or changed. A field that a link lacks has
// its initial value, so fields can be added, but none may ever be renamed or change its meaning.

export const TABS = ["infer", "unify", "practise", "run"] as const;
export const EDITIONS = ["1", "2"] as const;
const ATTEMPTS = ["unanswered", "type", "no-type"] as const;

export interface State {
  tab: (typeof TABS)[number];

  snippet: string;
  assumptions: string;
  textbook: boolean;
  /** The step that is shown, counted from 0, or -1 for the last. */
  step: number;
  showsRust: boolean;

  left: string;
  right: string;

  /** A teacher's snippets, which take the place of the course unless the text is blank. */
  ownSnippets: string;
  /** The exercise that is shown, counted from 0, or -1 for the first that is not solved. */
  exercise: number;
  answer: string;
  /** What the learner has asked to be checked. */
  attempt: (typeof ATTEMPTS)[number];
  showsSteps: boolean;
  practiseTextbook: boolean;
  practiseStep: number;

  program: string;
  /** The edition of the program. A link that has a program and lacks this field means edition 1. */
  edition: (typeof EDITIONS)[number];
  input: string;
  /** Whether the program has been run to its end as it is, and so is run again on opening. */
  hasRun: boolean;
}

const VERSION = "1";

export function encode(state: Partial<State>): string {
  const bytes = new TextEncoder().encode(JSON.stringify(state));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const data = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#${VERSION}.${data}.${checksum(data)}`;
}

/** Returns the state in a fragment, over `initial`, or else a sentence that says what is wrong. */
export function decode(fragment: string, initial: State): State | string {
  // A link in a message often picks up the full stop or the bracket after it.
  const [, version = VERSION, data = "", sum] =
    /^#(\d+)\.([\w-]+)\.([0-9a-f]{8})/.exec(fragment) ?? [];
  if (version !== VERSION) {
    return "This link is from a newer version of the playground, so it cannot be opened here.";
  }
  const state = sum === checksum(data) ? parse(data, initial) : null;
  return state ?? "This link is damaged: a part of it is missing or has been changed.";
}

function parse(data: string, initial: State): State | null {
  let fields: unknown;
  try {
    const binary = atob(data.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(binary, (byte) => byte.charCodeAt(0));
    fields = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    return null;
  }
  if (typeof fields !== "object" || fields === null) return null;
  const state: Record<string, unknown> = { ...initial };
  // Links from before the editions must keep their meaning.
  if ("program" in fields) state.edition = "1";
  for (const [name, value] of Object.entries(fields)) {
    if (!Object.hasOwn(initial, name)) continue;
    if (typeof value !== typeof state[name]) return null;
    if (typeof value === "number" && !(Number.isSafeInteger(value) && value >= -1)) return null;
    state[name] = value;
  }
  const isOneOf = (choices: readonly unknown[], name: keyof State): boolean =>
    choices.includes(state[name]);
  const isValid =
    isOneOf(TABS, "tab") && isOneOf(ATTEMPTS, "attempt") && isOneOf(EDITIONS, "edition");
  return isValid ? (state as unknown as State) : null;
}

/** Returns the CRC-32 of an ASCII text as eight hexadecimal digits. */
function checksum(text: string): string {
  const POLYNOMIAL = 0xedb88320;
  let crc = ~0;
  for (let index = 0; index < text.length; index++) {
    crc ^= text.charCodeAt(index);
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
  }
  return (~crc >>> 0).toString(16).padStart(8, "0");
}
