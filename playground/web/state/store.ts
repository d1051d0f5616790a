// Keeps the page's state and its address in step.

import { notify } from "../dom.ts";
import { decode, encode, type State } from "./link.ts";
import { load, save } from "./storage.ts";

/** Browsers ignore or refuse changes of the address that come much more often than this. */
const ADDRESS_INTERVAL_MS = 350;

/** Holds the fragment that the page was left at, and the newer one that it had yet to be given. */
const PENDING_KEY = "hm-playground-pending";

export class Store {
  state: State;
  readonly #initial: State;
  #timer: number | undefined;

  constructor(initial: State) {
    this.state = this.#initial = initial;
    // A reload takes the address as it was before this event, so the last edits go another way.
    window.addEventListener("pagehide", () => {
      if (this.#timer === undefined) return;
      save("sessionStorage", PENDING_KEY, [location.hash, encode(this.state)]);
    });
  }

  /** Takes the state from the address. If that is damaged, keeps the state and returns a message. */
  readAddress(): string | null {
    const [stale, pending] = load("sessionStorage", PENDING_KEY);
    save("sessionStorage", PENDING_KEY, []);
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
    if (stale === location.hash && arrival.type !== "navigate")
      history.replaceState(null, "", pending);
    const state = location.hash === "" ? this.#initial : decode(location.hash, this.#initial);
    if (typeof state === "string") return state;
    this.state = state;
    return null;
  }

  /** The address stays as it is unless something changes, so that a damaged link can be repaired. */
  update(changes: Partial<State>): void {
    const names = Object.keys(changes) as (keyof State)[];
    if (names.every((name) => changes[name] === this.state[name])) return;
    this.state = { ...this.state, ...changes };
    this.#timer ??= window.setTimeout(() => {
      this.#timer = undefined;
      history.replaceState(null, "", encode(this.state));
    }, ADDRESS_INTERVAL_MS);
  }

  /** Makes a change that discards the user's text, in such a way that going back restores it. */
  navigate(changes: Partial<State>): void {
    history.replaceState(null, "", encode(this.state));
    this.update(changes);
    history.pushState(null, "", encode(this.state));
    notify("Your browser's Back button brings your own text back.");
  }
}

/** Returns the address of this page with a state in it. */
export function linkTo(state: Partial<State>): string {
  return new URL(encode(state), location.href).href;
}
