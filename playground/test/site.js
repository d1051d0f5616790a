// Serves `dist` from a folder of a local address, and opens it in Chromium.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { crc32 } from "node:zlib";

import { chromium } from "playwright-core";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

function findChromium() {
  const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return (
    process.env.CHROMIUM ??
    paths.find(existsSync) ??
    assert.fail("put `chromium` on the PATH, or set CHROMIUM")
  );
}

/** Makes a fragment by the documented format, without the page's own code. */
export function fragment(state) {
  const data = Buffer.from(JSON.stringify(state)).toString("base64url");
  return `#1.${data}.${crc32(data).toString(16).padStart(8, "0")}`;
}

export async function startSite() {
  const server = createServer(async (request, response) => {
    const name = /^\/some\/folder\/([\w.]*)$/.exec(request.url)?.[1];
    const path = join(
      import.meta.dirname,
      "../dist",
      name === "" ? "index.html" : (name ?? "absent"),
    );
    if (!existsSync(path)) return response.writeHead(404).end();
    response
      .writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "text/plain" })
      .end(await readFile(path));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const address = `http://127.0.0.1:${server.address().port}/some/folder/`;
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
  ];
  const browser = await chromium.launch({ executablePath: findChromium(), args });

  /** Opens the site in a new profile. `faults` collects uncaught errors and requests to other sites. */
  async function open(hash = "", options = {}) {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({
      viewport: { width: 1200, height: 900 },
      permissions,
      ...options,
    });
    const [page, faults] = [await context.newPage(), []];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on(
      "request",
      (request) => request.url().startsWith(address) || faults.push(request.url()),
    );
    page.setDefaultTimeout(20_000);
    await page.goto(address + (typeof hash === "string" ? hash : fragment(hash)));
    await page.locator("#loading").waitFor({ state: "hidden" });
    return { page, faults };
  }

  async function close() {
    await browser.close();
    server.close();
  }
  return { address, open, close };
}

/** Replaces the text of an editor, as a paste does. */
export async function write(page, id, text) {
  await page.locator(`#${id} .cm-content`).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await (text === "" ? page.keyboard.press("Delete") : page.keyboard.insertText(text));
}

export async function textOf(page, id) {
  return (await page.locator(`#${id} .cm-line`).allTextContents()).join("\n");
}

/** Waits until an element is visible and has some text. */
export async function sees(page, selector, text) {
  try {
    await page.locator(selector).filter({ hasText: text }).first().waitFor();
  } catch {
    assert.fail(
      `no ${text} in ${selector}, which has ${JSON.stringify(await page.locator(selector).allInnerTexts())}`,
    );
  }
}

export function clipboard(page) {
  return page.evaluate(() => navigator.clipboard.readText());
}
