// node build.js [FOLDER]: lays the package out for `npm pack`, here or in FOLDER.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync, transformSync } from "esbuild";

const here = dirname(fileURLToPath(import.meta.url));
const folder = resolve(process.argv[2] ?? here);
const dist = join(folder, "dist");
const { resolve: locate } = createRequire(import.meta.url);

/**
 * The viewer's files are plain scripts, since a page on file:// cannot load modules. This joins
 * them into the module that src/viewer.d.ts declares.
 * @returns {string}
 */
function viewerModule() {
  const scripts = ["decoders.js", "metadata.js"]
    .map((name) => readFileSync(join(here, "../web", name), "utf8"));
  const declared = readFileSync(join(here, "src/viewer.d.ts"), "utf8")
    .match(/(?<=^export (?:const|function) )\w+/gm);
  return `${scripts.join("\n")}\nexport { ${declared?.join(", ")} };\n`;
}

/**
 * Import maps do not reach into workers, some bundlers do not either, and a CDN's scripts cannot
 * start one. So the worker is one script, in the string that src/avif/worker_text.d.ts declares.
 * It has the AV1 decoder's glue in it, which is why package.json pins that package's version.
 * @returns {string}
 */
function workerModule() {
  const [{ text }] = buildSync({
    entryPoints: [join(here, "src/avif/worker/index.js")], bundle: true, minify: true,
    write: false, target: "es2022", logLevel: "error", legalComments: "none",
  }).outputFiles;
  return `export const WORKER_TEXT = ${JSON.stringify(text)};\n`;
}

/** @returns {string} The path of the plugin as WebAssembly. */
function builtPlugin() {
  return execFileSync("bash", [join(here, "../../packaging/wasm"), "plugin"],
    { encoding: "utf8", stdio: ["inherit", "pipe", "inherit"] }).trimEnd();
}

rmSync(dist, { recursive: true, force: true });
cpSync(join(here, "src"), dist, { recursive: true });
// This drops the comments, since the package's size has a limit and the declarations have them.
buildSync({ entryPoints: ["src/**/*.js"], absWorkingDir: here, outdir: dist, logLevel: "error" });
writeFileSync(join(dist, "viewer.js"), transformSync(viewerModule()).code);
writeFileSync(join(dist, "avif/worker_text.js"), workerModule());
cpSync(builtPlugin(), join(dist, "codec/lmcodec.wasm"));
execFileSync(process.execPath, [
  locate("typescript/bin/tsc"), "--project", here,
  "--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly", "--outDir", dist,
], { stdio: "inherit" });
rmSync(join(dist, "avif/worker"), { recursive: true });

cpSync(locate("@jsquash/avif/LICENSE"), join(dist, "avif/jsquash.txt"));
cpSync(join(here, "../../LICENSE"), join(folder, "LICENSE"));
// The module has parts of wasi-libc in it.
const libcNotice = "/usr/share/doc/wasi-libc/copyright";
if (existsSync(libcNotice)) cpSync(libcNotice, join(dist, "codec/wasi-libc.txt"));
if (folder !== here) {
  cpSync(join(here, "README.md"), join(folder, "README.md"));
  const manifest = JSON.parse(readFileSync(join(here, "package.json"), "utf8"));
  writeFileSync(join(folder, "package.json"),
    JSON.stringify({ ...manifest, scripts: undefined }, null, 2));
}
