// node transcode_uastc.mjs BASIS_FOLDER IN.ktx2 FORMAT OUT
// Writes the first level as the transcoder of three.js makes it. FORMAT is one of its own numbers.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { compileFunction } from "node:vm";

const [folder, input, format, output] = process.argv.slice(2);
// It is a classic script in a package of modules, so it cannot be imported.
const script = readFileSync(join(folder, "basis_transcoder.js"), "utf8");
const load = compileFunction(`${script};return BASIS;`, ["require", "__dirname", "__filename"]);
const basis = await load(createRequire(import.meta.url), folder, "basis_transcoder.js")({
  wasmBinary: readFileSync(join(folder, "basis_transcoder.wasm")),
});
basis.initializeBasis();

const file = new basis.KTX2File(new Uint8Array(readFileSync(input)));
if (!file.isValid() || !file.isHDR() || !file.startTranscoding()) {
  throw new Error(`${input} is not UASTC HDR`);
}
const level = new Uint8Array(file.getImageTranscodedSizeInBytes(0, 0, 0, Number(format)));
if (!file.transcodeImage(level, 0, 0, 0, Number(format), 0, -1, -1)) {
  throw new Error(`${input} has a block that the transcoder refuses`);
}
writeFileSync(output, level);
