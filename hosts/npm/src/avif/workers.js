// Runs each job in a worker of its own, since only ending one gives its heaps back.
import { LightmapError } from "../error.js";
import { compile } from "./modules.js";
import { WORKER_TEXT } from "./worker_text.js";

/** @import { Answer, Blocks, Job, Tools } from "./job.js" */

const MOST_THREADS = 4;

const threads = () => Math.min(MOST_THREADS, navigator.hardwareConcurrency || 1);
let running = 0;
/** @type {((turn: void) => void)[]} */
const waiting = [];
const scriptUrl = URL.createObjectURL(new Blob([WORKER_TEXT], { type: "text/javascript" }));

/** @type {(tools: Tools, job: Job) => Promise<Answer>} */
function ask(tools, job) {
  const worker = new Worker(scriptUrl, { name: "lmcodec" });
  return new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => resolve({
      code: "unsupported",
      message: message || "cannot start a worker; a content security policy needs worker-src blob:",
    });
    worker.postMessage({ tools, job });
  }).finally(() => worker.terminate());
}

/** @type {(tools: Tools, job: Job) => Promise<Blocks | null>} */
async function askInTurn(tools, job) {
  while (running >= threads()) await new Promise((resolve) => waiting.push(resolve));
  running++;
  try {
    const answer = await ask(tools, job);
    if ("blocks" in answer) return answer.blocks;
    throw new LightmapError(answer.code, answer.message);
  } finally {
    running--;
    waiting.shift()?.();
  }
}

/**
 * libavif is fetched only where the browser's decoder will not do.
 * @type {(urls: { plugin: URL, libavif: URL }, job: Job) => Promise<Blocks>}
 */
export async function runInWorker(urls, job) {
  const tools = { plugin: await compile(urls.plugin), threads: threads() };
  const blocks = "ImageDecoder" in globalThis ? await askInTurn(tools, job) : null;
  return blocks ?? /** @type {Blocks} */ (
    await askInTurn({ ...tools, libavif: await compile(urls.libavif) }, job));
}
