// Bundles the page and the worker into `dist`. `build` runs this after it has made `generated`.

import { copyFile, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";

/** The most that the whole site may take, compressed with gzip. */
const MAX_BYTES = 2_500_000;

await rm("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { main: "web/main.ts", worker: "web/checker/worker.ts", style: "web/style.css" },
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2023",
  metafile: true,
});
await copyFile("web/index.html", "dist/index.html");
await copyFile("generated/hm_bg.wasm", "dist/hm.wasm");

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /^node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
let licences = `hm, whose playground/Cargo.lock lists the Rust crates in hm.wasm\n\n`;
licences += await readFile("../LICENSE-MIT", "utf8");
for (const folder of new Set(packages)) {
  licences += `\n\n${folder.replace("node_modules/", "")}\n\n${await readFile(`${folder}/LICENSE`, "utf8")}`;
}
await writeFile("dist/licences.txt", licences);

let bytes = 0;
for (const name of await readdir("dist")) bytes += gzipSync(await readFile(`dist/${name}`)).length;
console.log(`playground/dist takes ${(bytes / 1e6).toFixed(2)} MB compressed.`);
if (bytes > MAX_BYTES) throw new Error(`the site may take at most ${String(MAX_BYTES)} bytes`);
