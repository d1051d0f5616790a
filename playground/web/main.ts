// Loads the checker, opens the state in the address, and switches between the tabs.

import { Checker } from "./checker/checker.ts";
import { byId, copy, notify, onClick } from "./dom.ts";
import { INFER_EXAMPLES, RUN_EXAMPLES, UNIFY_EXAMPLES } from "./examples.ts";
import { type State, TABS } from "./state/link.ts";
import { linkTo, Store } from "./state/store.ts";
import { inferTab } from "./tabs/infer.ts";
import { practiseTab } from "./tabs/practise.ts";
import { runTab } from "./tabs/run.ts";
import type { Tab } from "./tabs/tab.ts";
import { unifyTab } from "./tabs/unify.ts";

type TabName = State["tab"];

const INITIAL: State = {
  tab: "infer",
  ...{ snippet: "", assumptions: "", textbook: false, step: -1, showsRust: false },
  ...{ left: "", right: "" },
  ...{ ownSnippets: "", exercise: -1, answer: "", attempt: "unanswered" },
  ...{ showsSteps: false, practiseTextbook: true, practiseStep: 0 },
  ...{ program: "", edition: "2", input: "", hasRun: true },
  ...INFER_EXAMPLES[0]?.state,
  ...UNIFY_EXAMPLES[0]?.state,
  ...RUN_EXAMPLES[0]?.state,
};

async function loadModule(): Promise<WebAssembly.Module> {
  const response = await fetch("hm.wasm");
  if (!response.ok) throw new Error(`hm.wasm gave the status ${String(response.status)}`);
  // Streaming needs the right media type, which not every server of static files knows.
  const canStream = response.headers.get("Content-Type") === "application/wasm";
  return canStream
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

function start(module: WebAssembly.Module): void {
  const checker = new Checker(module, (reason) => {
    notify(
      `The checker stopped (${reason}). Your text is safe, and the next edit starts it again.`,
    );
  });
  const store = new Store(INITIAL);
  const setUp = (tab: Tab): (() => void) => tab({ store, checker, module });
  const views = {
    infer: setUp(inferTab),
    unify: setUp(unifyTab),
    practise: setUp(practiseTab),
    run: setUp(runTab),
  };
  /** The tabs that show the store's state already. The others catch up when they are opened. */
  const current = new Set<TabName>();

  function open(tab: TabName): void {
    store.update({ tab });
    for (const name of TABS) {
      byId(`${name}-tab`).setAttribute("aria-selected", String(name === tab));
      byId(`${name}-tab`).tabIndex = name === tab ? 0 : -1;
      byId(`${name}-panel`).hidden = name !== tab;
    }
    if (!current.has(tab)) views[tab]();
    current.add(tab);
  }

  function openAddress(): void {
    notify(store.readAddress());
    current.clear();
    open(store.state.tab);
  }

  for (const [index, name] of TABS.entries()) {
    onClick(`${name}-tab`, () => {
      open(name);
    });
    byId(`${name}-tab`).addEventListener("keydown", (event) => {
      const targets: Partial<Record<string, number>> = {
        ArrowLeft: index - 1,
        ArrowRight: index + 1,
        Home: 0,
        End: -1,
      };
      const target = targets[event.key];
      const next = target === undefined || event.altKey ? undefined : TABS.at(target % TABS.length);
      if (!next) return;
      event.preventDefault();
      open(next);
      byId(`${next}-tab`).focus();
    });
  }
  onClick("copy-link", () => copy(linkTo(store.state), "copy-link"));
  window.addEventListener("hashchange", openAddress);
  openAddress();
}

onClick("dismiss", () => {
  notify(null);
});
void loadModule()
  .then(start, (error: unknown) => {
    notify(
      location.protocol === "file:"
        ? "A browser runs this page only from a web server. In its folder, `python3 -m http.server` starts one."
        : `The checker could not be loaded (${String(error)}). Try a reload.`,
    );
  })
  .finally(() => {
    byId("loading").hidden = true;
  });
