// Small helpers for the page. Text only ever becomes text nodes, never markup.

import { element } from "../../hm-explain/src/html/tree.js";

export { element };

/** How long a button says that it has copied something. */
const COPIED_MS = 1500;

export function byId(id: string): HTMLElement {
  return typed(id, HTMLElement);
}

export function typed<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

export function onClick(id: string, action: () => unknown): void {
  byId(id).addEventListener("click", () => void action());
}

export function button(
  className: string,
  content: (Node | string)[],
  action: () => void,
): HTMLElement {
  const made = element("button", className, ...content);
  made.addEventListener("click", action);
  return made;
}

/** Turns a message into nodes, with what stands between backquotes as code. */
export function prose(message: string): (Node | string)[] {
  const parts = message.split("`");
  // A backquote in the code itself leaves no way to tell which parts are code.
  if (parts.length % 2 === 0) return [message];
  return parts.map((part, index) => (index % 2 ? element("code", "", part) : part));
}

/** Returns text whose lines are kept. It can take the focus, so that the keyboard can scroll it. */
export function preformatted(text: string): HTMLElement {
  return Object.assign(element("pre", "", text), { tabIndex: 0 });
}

/** Fills a box with a heading and some content. The tone chooses its colour. */
export function showResult(
  box: HTMLElement,
  tone: "good" | "bad" | "plain",
  heading: string,
  ...content: (Node | string)[]
): void {
  box.className = `result ${tone}`;
  box.replaceChildren(element("strong", "", heading), " ", element("div", "", ...content));
  box.hidden = false;
}

/** Shows a message at the top of the page, or takes it away. */
export function notify(message: string | null): void {
  byId("notice-text").textContent = message;
  byId("notice").hidden = message === null;
}

/** Puts text on the clipboard. A page that is not served securely has none, so it shows the text. */
export async function copy(text: string, buttonId: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    notify(`The clipboard cannot be used here, so copy this yourself:\n${text}`);
    byId("notice").scrollIntoView();
    return;
  }
  byId(buttonId).classList.add("copied");
  byId("announcement").textContent = "Copied";
  setTimeout(() => {
    byId(buttonId).classList.remove("copied");
    byId("announcement").textContent = "";
  }, COPIED_MS);
}
