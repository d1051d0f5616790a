// Shows the page's data in a stepper, at the step that the address names: `#12` is the twelfth.

import { Stepper } from "./stepper.js";

/** @type {import("./stepper.js").Page} */
const page = JSON.parse(document.getElementById("data")?.textContent ?? "");
const stepper = new Stepper(document);
const result = /** @type {HTMLElement} */ (document.getElementById("result"));

/** @returns {void} */
function followAddress() {
  stepper.show(page, (parseInt(location.hash.slice(1), 10) || 1) - 1);
}

result.textContent = page.accepted ? page.result : `rejected: ${page.result}`;
result.classList.toggle("rejected", !page.accepted);
window.addEventListener("hashchange", followAddress);
followAddress();
