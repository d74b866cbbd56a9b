// node build.mjs PROGRAM.wasm LICENCE_FOLDER OUT.html: joins the viewer, the converter and the
// program into one file, which works from a disk as it does from a server.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const here = dirname(fileURLToPath(import.meta.url));
const [program, licenceFolder, output] = process.argv.slice(2).map((path) => resolve(path));

/** @type {(path: string) => string} */
const read = (path) => readFileSync(resolve(here, path), "utf8").replaceAll("\r\n", "\n");

/** @type {(name: string) => string} */
const bundled = (name) => buildSync({
  entryPoints: [name], absWorkingDir: here, bundle: true, write: false, target: "es2022",
}).outputFiles[0].text;

/** @type {(id: string, data: string | Buffer) => string} */
const embedded = (id, data) =>
  `<script id="${id}" type="text/plain">${gzipSync(data).toString("base64")}</script>`;

/** @type {(text: string) => string} */
const hashed = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** @returns {string} As HTML. */
function licences() {
  const files = [
    ["lmcodec", "../../../LICENSE"],
    ["browser_wasi_shim", "../../../node_modules/@bjorn3/browser_wasi_shim/LICENSE-MIT"],
    ["wasi-libc", "/usr/share/doc/wasi-libc/copyright"],
    ...readdirSync(licenceFolder)
      .map((name) => [basename(name, ".txt"), join(licenceFolder, name)]),
  ];
  return files.filter(([, path]) => existsSync(resolve(here, path)))
    .map(([name, path]) => `==== ${name}\n\n${read(path)}`).join("\n")
    .replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

/**
 * @param {string} text
 * @param {[string | RegExp, string][]} changes Each must find its place.
 * @returns {string}
 */
function changed(text, changes) {
  return changes.reduce((sofar, [place, replacement]) => {
    const next = sofar.replace(place, () => replacement);
    if (next === sofar) throw new Error(`the page has no ${place}`);
    return next;
  }, text);
}

const VIEWER_SCRIPT = /<script defer src="([^"]+)"><\/script>\n/g;
const viewer = read("../index.html");
const scripts = [...[...viewer.matchAll(VIEWER_SCRIPT)].map(([, name]) => read(`../${name}`)),
  bundled("main.js")];
const style = read("../style.css") + read("style.css");
// The viewer's ?image= is all that may be fetched.
const policy = "default-src 'none'; connect-src 'self'; form-action 'none'; worker-src blob:; " +
  `style-src ${hashed(style)}; script-src 'wasm-unsafe-eval' ${scripts.map(hashed).join(" ")}`;

writeFileSync(output, changed(viewer, [
  [VIEWER_SCRIPT, ""],
  ["default-src 'self'", policy],
  ["Lightmap viewer", "Lightmap converter"],
  ["<link rel=\"stylesheet\" href=\"style.css\">", `<style>${style}</style>`],
  ["</main>", `${read("panel.html")}</main>`],
  ["</body>", [embedded("worker", bundled("worker.js")), embedded("program", readFileSync(program)),
    ...scripts.map((text) => `<script>${text}</script>`), "</body>"].join("\n")],
  [/(?<=<pre id="licences">)/, licences()],
]));
