// Runs the program once, and posts its progress and its outcome.
import { ConsoleStdout, File, OpenFile, WASI } from "@bjorn3/browser_wasi_shim";
import { FileSystem } from "./file_system.js";

/** @import { Job, Outcome } from "./program.js" */

/** @type {(take: (text: string) => void) => ConsoleStdout} */
function terminal(take) {
  const decoder = new TextDecoder();
  return new ConsoleStdout((bytes) => take(decoder.decode(bytes, { stream: true })));
}

/** @type {(wasi: WASI) => void} The shim counts UTF-16 units, too few for a name beyond ASCII. */
function countArgumentsInBytes(wasi) {
  wasi.wasiImport.args_sizes_get = (count, bytes) => {
    const memory = new DataView(wasi.inst.exports.memory.buffer);
    memory.setUint32(count, wasi.args.length, true);
    memory.setUint32(bytes, new TextEncoder().encode(`${wasi.args.join("\0")}\0`).length, true);
    return 0;
  };
}

/** @type {(job: Job) => Promise<Outcome>} */
async function run({ module, command, files, outputFolder }) {
  const contents = new Map();
  for (const [name, blob] of files) contents.set(name, await blob.arrayBuffer());
  const fileSystem = new FileSystem(contents, [outputFolder]);
  let stdout = "", stderr = "";
  const wasi = new WASI(command, [], [
    new OpenFile(new File([])),
    terminal((text) => stdout += text),
    terminal((text) => {
      stderr += text;
      const percent = /\r[^\r\]]*\] +(\d+)%[^\r]*$/.exec(stderr)?.[1];
      if (percent) postMessage({ progress: Number(percent) / 100 });
    }),
    fileSystem,
  ], { debug: false });
  countArgumentsInBytes(wasi);
  const instance = await WebAssembly.instantiate(module, {
    wasi_snapshot_preview1: wasi.wasiImport,
  });
  const status = wasi.start(/** @type {Parameters<WASI["start"]>[0]} */ (
    /** @type {unknown} */ (instance)));
  return { status, stdout, stderr, outputs: fileSystem.filesIn(outputFolder) };
}

addEventListener("message", async ({ data }) => {
  try {
    const outcome = await run(data);
    const transfer = [...outcome.outputs.values()].map((file) => file.buffer);
    postMessage({ outcome }, { transfer });
  } catch (error) {
    postMessage({ crash: String(error) });
  }
});
