// The stepper of `hm explain --format html`. It lives in a shadow tree, which keeps its ids and its
// style apart from the page's.

import style from "../../../hm-explain/src/html/stepper.css" with { type: "text" };
import markup from "../../../hm-explain/src/html/stepper.html" with { type: "text" };
import { Stepper } from "../../../hm-explain/src/html/stepper.js";
import { element } from "../dom.ts";
import layout from "./derivation.css" with { type: "text" };

/** `onMove` is told of each step that the user goes to. */
export function mountStepper(host: HTMLElement, onMove: (step: number) => void): Stepper {
  const root = host.attachShadow({ mode: "open" });
  // This is the only markup that a script writes, and it is a constant.
  root.innerHTML = markup;
  root.prepend(element("style", "", style, layout));
  return new Stepper(root, onMove);
}
