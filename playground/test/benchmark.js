// Times the answer to an edit of a 50-line text: from the key to the change of the page that shows
// the result. Run it with `npm run benchmark`.

import { readFile } from "node:fs/promises";

import { startSite } from "./site.js";

const EDITS = 40;
/** A typist leaves about this long between keys. */
const PAUSE_MS = 100;

const program = await readFile(new URL("fifty-lines.hm", import.meta.url), "utf8");
const site = await startSite();

/** Types `key` after the text `after`, and deletes it again. Returns the times of the first edit. */
async function time(tab, after, key) {
  const [field, shown] = tab === "infer" ? ["snippet", "type"] : ["program", "program-problems"];
  const { page } = await site.open({ tab, [field]: program, hasRun: false });
  await page.locator(`#${field} .cm-content`).focus();
  await page.keyboard.press("ControlOrMeta+Home");
  for (let index = 0; index < program.indexOf(after) + after.length; index++)
    await page.keyboard.press("ArrowRight");
  await page.evaluate((id) => {
    let pressed = null;
    window.times = [];
    addEventListener(
      "keydown",
      (event) => (pressed = event.key === "Backspace" ? null : event.timeStamp),
      true,
    );
    new MutationObserver(() => {
      if (pressed !== null) window.times.push(performance.now() - pressed);
      pressed = null;
    }).observe(document.getElementById(id), { childList: true });
  }, shown);
  for (let edit = 0; edit < EDITS; edit++) {
    for (const pressed of [key, "Backspace"]) {
      await page.keyboard.press(pressed);
      await page.waitForTimeout(PAUSE_MS);
    }
  }
  const times = await page.evaluate(() => window.times);
  await page.context().close();
  return times.sort((left, right) => left - right);
}

const rows = [];
for (const [edit, tab, after, key] of [
  ["stays well typed", "infer", "Number 2", "0"],
  ["makes a syntax error", "infer", "Number 2", "("],
  ["makes an unknown name", "infer", "simplify (Add", "z"],
  ["lacks an instance", "infer", "(Number 0) right) = ", "-"],
  ["makes a mismatch", "infer", "Add left right -> 1 + size left ", "+"],
  ["makes a mismatch", "run", "Add left right -> 1 + size left ", "+"],
]) {
  const times = await time(tab, after, key);
  const at = (share) => Number(times[Math.floor(share * (times.length - 1))].toFixed(1));
  rows.push({
    tab,
    edit,
    answers: times.length,
    "median ms": at(0.5),
    "95% ms": at(0.95),
    "worst ms": at(1),
  });
}
console.table(rows);
await site.close();
