// node run_program.mjs PROGRAM.wasm [ARGUMENT]...: runs a program that needs no files.
import { readFileSync } from "node:fs";
import { ConsoleStdout, File, OpenFile, WASI } from "@bjorn3/browser_wasi_shim";

const streams = [process.stdout, process.stderr]
  .map((stream) => new ConsoleStdout((bytes) => stream.write(bytes)));
const wasi = new WASI(process.argv.slice(2), [], [new OpenFile(new File([])), ...streams],
  { debug: false });
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]),
  { wasi_snapshot_preview1: wasi.wasiImport });
process.exitCode = wasi.start(instance);
