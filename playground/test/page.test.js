// Links, reloads, and the page as a whole: its width, its colours and the keyboard.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import axe from "axe-core";

import { clipboard, fragment, sees, startSite, textOf, write } from "./site.js";

const site = await startSite();
after(site.close);

const EVERYTHING = {
  ...{
    snippet: "let y = x in\n  (y, 'λ', \"😀\")",
    assumptions: "x :: u1",
    textbook: true,
    step: 3,
    showsRust: false,
  },
  ...{ left: "[a]", right: "[Nat]" },
  ...{ ownSnippets: "not\n\nid", exercise: 1, answer: "Int -> Int", attempt: "type" },
  ...{ showsSteps: true, practiseTextbook: false, practiseStep: 2 },
  ...{ program: "main = interact reverse", edition: "2", input: "abc", hasRun: true },
};

async function assertShowsEverything(page) {
  await page.click("#infer-tab");
  await sees(page, "#type", "(u1, Char, String)");
  await sees(page, "#derivation #counter", "Step 4 of");
  assert.ok(await page.isChecked("#textbook"));
  await page.click("#unify-tab");
  await sees(page, "#unifier", "a := Nat");
  await page.click("#practise-tab");
  await sees(page, "#verdict", "Too specific");
  await sees(page, "#solution #counter", "Step 3 of");
  await page.click("#run-tab");
  await sees(page, "#output", "cba");
  await sees(page, "#ending", "Finished");
}

test("a link holds the state of every tab", async () => {
  const { page } = await site.open(EVERYTHING);
  await assertShowsEverything(page);
  await page.click("#copy-link");
  await page.locator("#copy-link.copied").waitFor();
  const { hash } = new URL(await clipboard(page));
  assert.deepEqual(JSON.parse(Buffer.from(hash.split(".")[1], "base64url")), {
    tab: "run",
    ...EVERYTHING,
  });

  // A link that is pasted over the address of an open page changes only the fragment.
  const { page: other } = await site.open();
  await other.evaluate((hash) => (location.hash = hash), hash);
  await sees(other, "#output", "cba");
  await assertShowsEverything(other);
});

test("a reload straight after a key loses nothing", async () => {
  const { page } = await site.open();
  for (const text of ["not", "not True", "fst"]) {
    await write(page, "snippet", text);
    await page.reload();
    await sees(page, "#type", "Principal type");
    assert.equal(await textOf(page, "snippet"), text);
  }
});

test("a damaged link gets a message and a page that works", async () => {
  const whole = fragment({ snippet: "not True" });
  const changed = whole.replace(/(?<=^.{12})./, (letter) => (letter === "A" ? "B" : "A"));
  const wrongFields = [
    { tab: "other" },
    { snippet: 1 },
    { step: 0.5 },
    { attempt: "x" },
    { edition: "3" },
    null,
  ].map(fragment);
  for (const hash of [
    whole.slice(0, -3),
    whole.slice(0, 15),
    changed,
    "#%",
    "#2.e30.00000000",
    ...wrongFields,
  ]) {
    const { page, faults } = await site.open(hash);
    await sees(page, "#notice", hash.startsWith("#2") ? "newer version" : "damaged");
    await sees(page, "#type", "(a -> a) -> a -> a");
    assert.deepEqual([faults, new URL(page.url()).hash], [[], hash]);
    await page.context().close();
  }
});

test("text from a link is never markup", async () => {
  const markup = "<img src=x onerror=alert(1)><b>bold</b></script>";
  const quoted = JSON.stringify(markup);
  const state = {
    snippet: `not ${quoted}`,
    left: markup,
    program: `putStr ${quoted} >> error ${quoted}`,
    input: markup,
  };
  const practice = {
    ownSnippets: `-- ${markup}\n${quoted}`,
    answer: markup,
    attempt: "type",
    showsSteps: true,
  };
  const { page, faults } = await site.open({ ...state, ...practice });
  for (const [tab, selector] of [
    ["infer", "#derivation #source"],
    ["unify", "#unifier"],
    ["practise", "#exercise-title"],
    ["practise", "#solution #narration"],
    ["run", "#output"],
    ["run", "#ending"],
  ]) {
    await page.click(`#${tab}-tab`);
    await sees(page, selector, "<img src=x");
  }
  assert.deepEqual([await page.locator("b, img[src=x]").count(), faults], [0, []]);
});

for (const colorScheme of ["light", "dark"]) {
  for (const width of [375, 1200]) {
    test(`each tab fits ${width} pixels and passes axe in ${colorScheme}`, async () => {
      const state = {
        ...EVERYTHING,
        snippet: "\\f g -> map [1, 2] (f (g (g (f even))))",
        step: -1,
        practiseStep: 99,
      };
      const { page } = await site.open(state, { colorScheme, viewport: { width, height: 800 } });
      await page.evaluate(axe.source);
      const shown = {
        infer: "#derivation #counter",
        unify: "#unifier",
        practise: "#solution #counter",
        run: "#ending",
      };
      for (const [tab, selector] of Object.entries(shown)) {
        await page.click(`#${tab}-tab`);
        await sees(page, selector, /Step|unifier|Finished/);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width, tab);
        const { violations } = await page.evaluate(() => window.axe.run());
        assert.deepEqual(
          violations.map(({ id, nodes }) => `${tab}: ${id} at ${nodes[0].target}`),
          [],
        );
      }
      await page.context().close();
    });
  }
}

test("the keyboard alone fixes an error and answers an exercise", async () => {
  const { page } = await site.open({ snippet: "map [1, 2] even" });
  const tabTo = async (selector, key = "Tab") => {
    for (let presses = 0; presses < 30; presses++) {
      await page.keyboard.press(key);
      if (await page.locator(`${selector}:focus`).count()) return;
    }
    assert.fail(`Tab does not reach ${selector}`);
  };
  await sees(page, "#snippet-problems", "Fix");
  await tabTo(".fix");
  await page.keyboard.press("Enter");
  await sees(page, "#type", "[Bool]");
  await tabTo("#infer-tab", "Shift+Tab");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await tabTo("#answer .cm-content");
  await page.keyboard.type("a -> a\n");
  await sees(page, "#verdict", /^Right/);
  await tabTo("#next-exercise");
  await page.keyboard.press("Space");
  await page.keyboard.type("a -> Bool\n");
  await sees(page, "#progress-text", "2 of 25");
});
