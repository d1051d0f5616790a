// One worker, which is started when it is needed, and replaced after it has crashed or been stopped.

import type { Functions, Reply, Request } from "./protocol.ts";

/** A call was given no result, because its worker crashed or was stopped. */
export class Interrupted extends Error {}

export class Connection {
  /** Is called with each piece of text that a running program writes. */
  onWrite: (isValue: boolean, text: string) => void = () => undefined;
  readonly #module: WebAssembly.Module;
  #worker: Worker | null = null;
  #waiting: { resolve(json: string): void; reject(error: Error): void } | null = null;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  /** Calls a function. The call before it must have ended. */
  async call<Name extends keyof Functions>(
    name: Name,
    args: Parameters<Functions[Name]>,
  ): Promise<ReturnType<Functions[Name]>> {
    const json = await new Promise<string>((resolve, reject) => {
      this.#waiting = { resolve, reject };
      this.#worker ??= this.#start();
      this.#worker.postMessage({ module: this.#module, name, args } satisfies Request);
    });
    return JSON.parse(json) as ReturnType<Functions[Name]>;
  }

  /** Ends the worker, whatever it is doing. A call in progress fails with this reason. */
  stop(reason: string): void {
    this.#worker?.terminate();
    this.#waiting?.reject(new Interrupted(reason));
    this.#worker = this.#waiting = null;
  }

  #start(): Worker {
    const worker = new Worker("worker.js");
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      // A worker that has been ended may still have messages on their way.
      if (worker !== this.#worker) return;
      if (data.kind === "write") this.onWrite(data.isValue, data.text);
      else if (data.kind === "crash") this.stop(data.reason);
      else this.#waiting?.resolve(data.json);
    });
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      if (worker === this.#worker) this.stop(event.message || "the worker could not be loaded");
    });
    return worker;
  }
}
