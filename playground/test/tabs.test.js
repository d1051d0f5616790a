// Each tab, used as a learner or a teacher would.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import { clipboard, sees, startSite, textOf, write } from "./site.js";

const site = await startSite();
after(site.close);

/** Runs a test on a new page, which must raise no error and ask no other site for anything. */
function scenario(title, state, body) {
  test(title, async () => {
    const { page, faults } = await site.open(state);
    await body(page);
    assert.deepEqual(faults, []);
    await page.context().close();
  });
}

async function examplesOf(page, menu) {
  return page.locator(`${menu} option:not([disabled])`).allTextContents();
}

scenario("Infer opens on twice, and follows the typing", "", async (page) => {
  assert.equal(await textOf(page, "snippet"), String.raw`\f x -> f (f x)`);
  await sees(page, "#type", "forall a. (a -> a) -> a -> a");
  await sees(page, "#derivation #counter", "Step 22 of 22");
  await page.locator("#snippet .cm-content").press("End");
  await page.keyboard.type(" + 1");
  await sees(page, "#type", "(Int -> Int) -> Int -> Int");
  await sees(page, "#snippet .literal", "1");
});

scenario("the stepper takes the textbook's steps", "", async (page) => {
  await page.check("#textbook");
  await sees(page, "#derivation #substitution", "u1 := u4 -> u4");
  await page.click("#derivation #first");
  for (let step = 0; step < 18; step++) await page.keyboard.press("ArrowRight");
  await sees(page, "#derivation #narration", "Unify u2 -> u3 with u3 -> u4");
});

scenario("Infer starts from assumptions", { snippet: String.raw`\y -> x` }, async (page) => {
  await page.click("#assuming summary");
  await write(page, "assumptions", "x :: u2");
  await sees(page, "#type", "forall a. a -> u2");
  await sees(page, "#derivation #environments", "x : u2");
  assert.ok(await page.isDisabled("#copy-assertion"));
  await write(page, "assumptions", "x :: Nope");
  await sees(page, "#assumptions .cm-lintRange-error", "Nope");
});

scenario("the buttons give a snippet's Rust", "", async (page) => {
  await page.click("#show-rust");
  await sees(page, "#rust", "fn snippet<A>(f: impl Fn(A) -> A, x: A) -> A");
  for (const [snippet, scheme, literal] of [
    [String.raw`\x -> x`, "forall a. a -> a", String.raw`r"\x -> x"`],
    ['"#" ++ "a"', "String", 'r##""#" ++ "a""##'],
    ["1 -- \u202e", "Int", String.raw`"1 -- \u{202e}"`],
  ]) {
    await write(page, "snippet", snippet);
    await sees(page, "#type", scheme);
    await page.locator("#copy-assertion:not(.copied)").click();
    await page.locator("#copy-assertion.copied").waitFor();
    assert.equal(await clipboard(page), `hm::assert_scheme!(${literal}, "${scheme}");`);
  }
  await write(page, "snippet", "[1 ..]");
  await sees(page, "#rust", "error[native]");
});

scenario(
  "an error is underlined after an emoji, and fixed by a click",
  { snippet: '("😀é", map [1, 2] even)' },
  async (page) => {
    assert.equal(await page.locator("#snippet .cm-lintRange-error").textContent(), "[1, 2]");
    await sees(page, "#snippet-problems", "expected a -> b, found [Int]");
    await page.click("#snippet-problems .fix");
    await sees(page, "#type", "(String, [Bool])");
    assert.equal(await textOf(page, "snippet"), '("😀é", map even [1, 2])');
  },
);

scenario(
  "the editor has types on hover and at the cursor, and completes",
  { snippet: '("😀", not True)' },
  async (page) => {
    await page.locator("#snippet .constructor").hover();
    await sees(page, ".cm-tooltip", "True :: Bool");
    await write(page, "snippet", "data P = P { size :: Int }; (P 1)");
    await page.keyboard.type(".");
    await sees(page, ".cm-tooltip-autocomplete", "size");
    // CodeMirror ignores a key that comes just after the list has opened.
    await page.waitForTimeout(200);
    await page.keyboard.press("Tab");
    await sees(page, "#snippet-status", "size :: Int");
    await sees(page, "#type", "Int");
  },
);

scenario("a deeply nested snippet is checked, and a deeper one is refused", "", async (page) => {
  const nested = (depth) => `${"succ (".repeat(depth)}0${")".repeat(depth)}`;
  await write(page, "snippet", nested(400));
  await sees(page, "#type", "Principal type Int");
  await write(page, "snippet", `${"let x = ".repeat(240)}'a'${" in x".repeat(240)}`);
  await sees(page, "#type", "Principal type Char");
  await write(page, "snippet", nested(5000));
  await sees(page, "#snippet-problems", "nests too deeply");
  await page.click("#run-tab");
  // The tab runs its example on opening, and until that has ended the button is Stop.
  await sees(page, "#ending", "Finished");
  await write(page, "program", nested(100));
  await page.click("#run");
  await sees(page, "#value", "100");
});

scenario("each example of Infer has a type, unless it is of an error", "", async (page) => {
  for (const label of await examplesOf(page, "#infer-examples")) {
    await write(page, "snippet", "");
    await sees(page, "#type", "No type yet");
    await page.selectOption("#infer-examples", { label });
    await sees(
      page,
      "#type",
      label.startsWith("Error") ? "The snippet has an error" : "Principal type",
    );
  }
});

scenario("Unify shows the steps and the unifier", { tab: "unify" }, async (page) => {
  await sees(page, "#unifier", /a := Int\nc := Int/);
  assert.equal(await page.locator("#unify-rows tr").count(), 3);
  await write(page, "right", "Int ->");
  await sees(page, "#unifier", "expected a type");
  for (const label of await examplesOf(page, "#unify-examples")) {
    await write(page, "left", "");
    await sees(page, "#unifier", "Write two types");
    await page.selectOption("#unify-examples", { label });
    await sees(
      page,
      "#unifier strong",
      label.startsWith("No") ? /^No unifier$/ : "Most general unifier",
    );
  }
  await sees(page, "#unifier", "infinite type: b occurs in [b]");
});

async function answer(page, text, verdict) {
  if (text === null) await page.click("#no-type");
  else await write(page, "answer", text).then(() => page.keyboard.press("Enter"));
  await sees(page, "#verdict", verdict);
}

scenario(
  "Practise judges an answer, and then shows the steps",
  { tab: "practise", exercise: 2 },
  async (page) => {
    assert.ok(await page.isHidden("#show-solution"));
    await answer(page, "a -> a -> a", "Too specific");
    await answer(page, "a -> b -> c", "Too general");
    await answer(page, "a -> b -> b", "neither");
    await answer(page, "a ->", "Not a type");
    await answer(page, null, "does have a type");
    await sees(page, "#progress-text", "0 of 25");
    await answer(page, "q -> p -> q", /^Right/);
    await page.click("#show-solution");
    await sees(page, "#solution #narration", "Find the type of");
    await page.goto(`${site.address}index.html`);
    await page.click("#practise-tab");
    await sees(page, "#progress-text", "1 of 25");
    await answer(page, "a -> a", /^Right/);
    await page.goto(site.address);
    await page.click("#practise-tab");
    await sees(page, "#exercise-title", "A literal");
  },
);

scenario("the course can be finished", { tab: "practise" }, async (page) => {
  const answers = [
    ...[
      "a -> a",
      "a -> Bool",
      "a -> b -> a",
      "a -> b -> (b, a)",
      "a -> a -> [a]",
      "Bool -> Int -> Int",
      null,
    ],
    ...["(a -> b) -> a -> b", "(Int -> a) -> a", "a -> Bool", "(a -> b -> c) -> b -> a -> c"],
    ...[
      "(b -> c) -> (a -> b) -> a -> c",
      "(a -> a) -> a -> a",
      "(a -> b -> c) -> (a -> b) -> a -> c",
    ],
    ...[
      "(a -> b, a) -> b",
      "a -> [a] -> a",
      null,
      "(Int, Bool)",
      null,
      "a -> (a, a)",
      null,
      "a -> a",
      null,
      null,
    ],
    "(a -> a) -> a",
  ];
  for (const [index, text] of answers.entries()) {
    if (index > 0) await page.click("#next-exercise");
    await answer(page, text, /^Right/);
  }
  await sees(page, "#progress-text", "25 of 25");
});

scenario(
  "a teacher's link has their snippets and nothing else",
  { tab: "practise", snippet: "secret" },
  async (page) => {
    await page.click("#teaching summary");
    await write(page, "own-snippets", "nto True");
    await sees(page, "#bad-snippet", /Exercise 1 has a mistake.*cannot find the name/);
    await write(page, "own-snippets", "--Negation\n  \\x ->\n    not x\n\nnot 1\n");
    await page.locator("#bad-snippet").waitFor({ state: "hidden" });
    await page.click("#copy-exercises");
    await page.locator("#copy-exercises.copied").waitFor();
    const { page: learner } = await site.open(new URL(await clipboard(page)).hash);
    assert.deepEqual(await examplesOf(learner, "#exercises"), ["1. Negation", "2. Exercise 2"]);
    await answer(learner, "Bool -> Bool", /^Right/);
    await learner.click("#next-exercise");
    await answer(learner, "Bool", "No type fits");
    await learner.click("#infer-tab");
    await sees(learner, "#type", "(a -> a) -> a -> a");
  },
);

scenario("Run shows each example's value or output", { tab: "run" }, async (page) => {
  const results = [
    ["#value", "[0,1,1,2,3,5,8,13,21,34,55,89]"],
    ["#value", "(2.5,2500,2.0)"],
    ["#output", /14\nFizzBuzz\n$/],
    ["#output", "Hello, world!"],
    ["#value", "Node Leaf 'e'"],
    ["#value", '["cake","jam"]'],
    ["#value", "[80.0,60.0]"],
    ["#value", '[("be",2),("not",1),("or",1),("to",2)]'],
    ["#ending", "division by zero"],
    ["#ending", "Running"],
  ];
  const labels = await examplesOf(page, "#run-examples");
  assert.equal(labels.length, results.length);
  for (const [index, label] of labels.entries()) {
    await page.selectOption("#run-examples", { label });
    await sees(page, ...results[index]);
  }
});

scenario(
  "an endless program leaves the page working, and can be stopped",
  { tab: "run" },
  async (page) => {
    await write(page, "program", 'main = putStrLn "begun" >> print (length [1 ..])');
    await page.keyboard.press("ControlOrMeta+Enter");
    await sees(page, "#output", "begun");
    await write(page, "program", "not 1");
    await sees(page, "#program-problems", "expected Bool, found a number");
    await page.getByRole("button", { name: "Stop" }).click();
    await sees(page, "#ending", "Stopped");
    for (const [program, ending] of [
      ["not 1", "Not run"],
      ["not", "Bool -> Bool cannot be printed"],
      ["f x = x", "no `main`"],
      ["main = mapM_ print [1 ..]", "more than the page can show"],
      ["let rec f n = 1 + f (n + 1) in f 0", "out-of-memory"],
      ["[1 ..]", "more than the page can show"],
      [`f x = ${"x + ".repeat(5000)}1\nf 1`, "too large for the browser's stack"],
      ["1 + 1", "Finished"],
    ]) {
      await write(page, "program", program);
      await page.click("#run");
      await sees(page, "#ending", ending);
    }
  },
);

scenario(
  "a link from before the editions runs in edition 1, and the menu changes that",
  { tab: "run", program: "x = 10\n(x, x / 4)" },
  async (page) => {
    await sees(page, "#ending", "Not run");
    await sees(page, "#program-problems", "edition 2 accepts this: choose it in the menu above");
    await page.selectOption("#edition", "2");
    await sees(page, "#ending", "has not been run");
    await page.click("#run");
    await sees(page, "#value", "(10,2.5)");
    await page.reload();
    await sees(page, "#value", "(10,2.5)");
    await write(page, "program", "Map.inse");
    await page.keyboard.press("Control+Space");
    await sees(page, ".cm-tooltip-autocomplete", "insertWith");
  },
);

scenario(
  "Infer offers the pragma as a fix, and honours it",
  { snippet: "sqrt 2" },
  async (page) => {
    await sees(page, "#snippet-problems", "edition 2 accepts this: start the text with");
    await page.getByRole("button", { name: "EDITION 2" }).click();
    await sees(page, "#type", "Floating a => a");
  },
);

scenario(
  "the tokens of edition 2 are highlighted",
  { tab: "run", edition: "2", program: String.raw`f o = (r"\", 10_000, o.a?.type, for"x") -- r"` },
  async (page) => {
    await sees(page, "#program .comment", '-- r"');
    const literals = await page.locator("#program .literal").allTextContents();
    assert.deepEqual(literals, [String.raw`r"\"`, "10_000", '"x"']);
    assert.deepEqual(await page.locator("#program .keyword").allTextContents(), ["="]);
  },
);

scenario("an edit marks the last run as out of date", { tab: "run" }, async (page) => {
  await sees(page, "#ending", "Finished");
  await write(page, "program", "1");
  await sees(page, "#ending", "has not been run");
});

scenario(
  "a right answer in someone's link solves nothing",
  { tab: "practise", exercise: 0, answer: "a -> a", attempt: "type" },
  async (page) => {
    await sees(page, "#verdict", /^Right/);
    await sees(page, "#progress-text", "0 of 25");
  },
);

scenario("going back restores the text that an example has replaced", "", async (page) => {
  await page.click("#assuming summary");
  await write(page, "assumptions", "x : u7");
  await write(page, "snippet", "[x]");
  await page.selectOption("#infer-examples", { index: 3 });
  await sees(page, "#type", "(Int, Bool)");
  await page.goBack();
  await sees(page, "#type", "[u7]");
});

for (const [how, sabotage] of [
  [
    "throws",
    () =>
      void setTimeout(() => {
        throw new Error("crash");
      }),
  ],
  ["dies in silence", () => void setTimeout(() => self.close())],
]) {
  test(`the page recovers when its worker ${how}`, async () => {
    const { page } = await site.open();
    await sees(page, "#derivation #counter", "Step");
    await page.workers()[0].evaluate(sabotage);
    await write(page, "snippet", "not True");
    await sees(page, "#type", "Principal type Bool");
    assert.equal(await textOf(page, "snippet"), "not True");
    await page.context().close();
  });
}

test("a checker that keeps crashing is reported, and the text is kept", async () => {
  const { page } = await site.open();
  await sees(page, "#derivation #counter", "Step");
  await page
    .context()
    .route("**/worker.js", (route) =>
      route.fulfill({ contentType: "text/javascript", body: "throw 1" }),
    );
  await page.workers()[0].evaluate(
    () =>
      void setTimeout(() => {
        throw new Error("crash");
      }),
  );
  await write(page, "snippet", "not True");
  await sees(page, "#notice", "Your text is safe");
  await page.context().unrouteAll();
  await page.keyboard.type(" || True");
  await sees(page, "#type", "Principal type Bool");
  await page.context().close();
});
