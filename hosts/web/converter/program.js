// Runs hosts/wasm's program, each time in a worker of its own, so that a run can be stopped.

/**
 * @typedef {object} Job
 * @property {WebAssembly.Module} module
 * @property {string[]} command
 * @property {Map<string, Blob>} files
 * @property {string} outputFolder
 */
/**
 * @typedef {object} Outcome
 * @property {number} status
 * @property {string} stdout
 * @property {string} stderr
 * @property {Map<string, Uint8Array<ArrayBuffer>>} outputs
 */
/**
 * @typedef {object} RunOptions
 * @property {AbortSignal} signal
 * @property {Map<string, Blob>} [files] What the program finds in its working folder.
 * @property {(done: number) => void} [onProgress]
 */

export const OUTPUT_FOLDER = "out";

/** @type {(id: string) => Response} build.js puts these in the page, in gzip and base 64. */
function embedded(id) {
  const text = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

async function load() {
  try {
    const script = new Blob([await embedded("worker").text()], { type: "text/javascript" });
    const module = await WebAssembly.compile(await embedded("program").arrayBuffer());
    return { module, scriptUrl: URL.createObjectURL(script) };
  } catch (cause) {
    throw new Error(`this browser cannot run the converter (${cause})`, { cause });
  }
}

/** @type {ReturnType<typeof load> | undefined} */
let loading;

/** @type {(outcome: Outcome) => string} */
const messageOf = ({ status, stderr }) => /error: (.*)\n$/s.exec(stderr)?.[1] ?? `exit ${status}`;

/**
 * @param {string[]} command
 * @param {RunOptions} options
 * @returns {Promise<Outcome>} Rejects with the program's own message if it fails.
 */
export async function run(command, { signal, files = new Map(), onProgress }) {
  const { module, scriptUrl } = await (loading ??= load());
  signal.throwIfAborted();
  const worker = new Worker(scriptUrl);
  /** @type {Promise<Outcome>} */
  const ending = new Promise((resolve, reject) => {
    /** @type {(cause: string) => void} */
    const crashed = (cause) =>
      reject(new Error(`the converter stopped; the image may be too large for a page (${cause})`));
    signal.addEventListener("abort", () => reject(signal.reason));
    worker.addEventListener("error", (event) => crashed(event.message));
    worker.addEventListener("message", ({ data: { progress, outcome, crash } }) => {
      if (crash) crashed(crash);
      else if (!outcome) onProgress?.(progress);
      else if (outcome.status === 0) resolve(outcome);
      else reject(new Error(messageOf(outcome)));
    });
  });
  worker.postMessage({ module, command, files, outputFolder: OUTPUT_FOLDER });
  return ending.finally(() => worker.terminate());
}
