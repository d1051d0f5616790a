// The queue of the page's questions to the checker.

import { Connection, Interrupted } from "./connection.ts";
import type { Functions } from "./protocol.ts";

/** The limits end every check in about a second, so a worker that takes this long has died. */
const PATIENCE_MS = 8000;

export class Checker {
  readonly #connection: Connection;
  readonly #onFailure: (reason: string) => void;
  /** The latest question on each topic. */
  readonly #latest = new Map<unknown, symbol>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(module: WebAssembly.Module, onFailure: (reason: string) => void) {
    this.#connection = new Connection(module);
    this.#onFailure = onFailure;
  }

  /**
   * Calls a function when the earlier calls have ended. The result is `undefined` if a later question
   * on the same topic has made this one needless, or if the checker has failed.
   */
  ask<Name extends keyof Functions>(
    topic: unknown,
    name: Name,
    ...args: Parameters<Functions[Name]>
  ): Promise<ReturnType<Functions[Name]> | undefined> {
    const question = Symbol();
    const isLatest = (): boolean => this.#latest.get(topic) === question;
    this.#latest.set(topic, question);
    const answer = this.#queue.then(async () => {
      const result = isLatest() ? await this.#call(name, args) : undefined;
      return isLatest() ? result : undefined;
    });
    this.#queue = answer;
    return answer;
  }

  /** Drops the question on a topic, if it has not been answered yet. */
  cancel(topic: unknown): void {
    this.#latest.delete(topic);
  }

  /** A crash may have nothing to do with the question, so a new worker gets a second try. */
  async #call<Name extends keyof Functions>(
    name: Name,
    args: Parameters<Functions[Name]>,
    isSecondTry = false,
  ): Promise<ReturnType<Functions[Name]> | undefined> {
    const timer = setTimeout(() => {
      this.#connection.stop("it gave no answer");
    }, PATIENCE_MS);
    try {
      return await this.#connection.call(name, args);
    } catch (error) {
      if (isSecondTry || !(error instanceof Interrupted)) {
        this.#onFailure(error instanceof Error ? error.message : String(error));
        return undefined;
      }
    } finally {
      clearTimeout(timer);
    }
    return this.#call(name, args, true);
  }
}
