// What the four tabs have in common.

import type { Checker } from "../checker/checker.ts";
import { typed } from "../dom.ts";
import type { State } from "../state/link.ts";
import type { Store } from "../state/store.ts";

export interface Services {
  store: Store;
  checker: Checker;
  module: WebAssembly.Module;
}

/** Sets up a tab, and returns the function that makes it show the store's state. */
export type Tab = (services: Services) => () => void;

export interface Example {
  title: string;
  state: Partial<State>;
}

/**
 * Fills a menu with examples. Choosing one stores its state with `resets`, and calls `show`. Returns
 * the function that makes the menu name the example which is in the store, if any is.
 */
export function exampleMenu(
  id: string,
  examples: Example[],
  { store, resets, show }: { store: Store; resets: Partial<State>; show: () => void },
): () => void {
  const menu = typed(id, HTMLSelectElement);
  const none = Object.assign(new Option("Choose one…"), { disabled: true });
  menu.replaceChildren(none, ...examples.map(({ title }) => new Option(title)));
  const isStored = ({ state }: Example): boolean =>
    Object.entries(state).every(([name, value]) => store.state[name as keyof State] === value);
  menu.addEventListener("change", () => {
    const changes = { ...resets, ...examples[menu.selectedIndex - 1].state };
    if (examples.some(isStored)) store.update(changes);
    else store.navigate(changes);
    show();
  });
  return () => {
    menu.selectedIndex = examples.findIndex(isStored) + 1;
  };
}
