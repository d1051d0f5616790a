// A worker, which answers one request at a time by calling the WebAssembly module.

import * as hm from "../../generated/hm.js";
import type { Reply, Request } from "./protocol.ts";

function reply(message: Reply): void {
  self.postMessage(message);
}

const printer = {
  write(isValue: boolean, text: string): void {
    reply({ kind: "write", isValue, text });
  },
};

self.addEventListener("message", ({ data: { module, name, args } }: MessageEvent<Request>) => {
  try {
    hm.initSync({ module });
    const call = hm[name] as (...args: unknown[]) => string;
    reply({ kind: "result", json: name === "run" ? call(...args, printer) : call(...args) });
  } catch (error) {
    // After a trap the module's memory is in no known state, so the page replaces this worker.
    reply({ kind: "crash", reason: String(error) });
  }
});
