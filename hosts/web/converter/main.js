// Takes the bakes that the viewer is given, and converts again whenever a choice changes.
import { Comparison } from "./comparison.js";
import { convert, decodedPicture, shaderOf, sourcePicture } from "./conversion.js";
import { byId } from "./dom.js";
import {
  chosenFlags, chosenSource, form, narrowChoices, offerSources, typedFlags,
} from "./form.js";
import { clearResult, showCode, showResult } from "./result.js";

/** @import { Conversion } from "./conversion.js" */

const BAKE = /\.(exr|hdr|pic|pfm)$/i;

const progress = byId("progress", HTMLProgressElement);
const language = byId("language", HTMLSelectElement);

/** @type {Map<string, Blob>} All that were opened together, since one may be another's mask. */
let files = new Map();
/** @type {Comparison | undefined} */
let comparison;
/** @type {{ request: string, step: number } | null} The source that is on show. */
let drawn = null;
/** @type {Conversion | null} */
let finished = null;
let running = new AbortController();

function stop() {
  running.abort();
  running = new AbortController();
  finished = null;
  clearResult();
  comparison?.setCompressed(null);
}

/** @type {(name: string, signal: AbortSignal) => Promise<number>} The step between its texels. */
async function drawSource(name, signal) {
  const request = JSON.stringify([name, typedFlags()]), stage = byId("stage", HTMLElement);
  if (drawn?.request !== request) {
    drawn = null;
    stage.hidden = true;
    const picture = await sourcePicture(name, typedFlags(), { files, signal });
    stage.hidden = false;
    (comparison ??= new Comparison()).setSource(picture);
    drawn = { request, step: picture.step };
  }
  return drawn.step;
}

async function showShader() {
  const { signal } = running;
  if (!finished || finished.report.engine) return;
  const text = await shaderOf(finished, language.value, signal).catch((error) => error.message);
  if (!signal.aborted) showCode(text);
}

/** @type {(name: string, signal: AbortSignal) => Promise<string>} What to say of it. */
async function convertAndShow(name, signal) {
  await narrowChoices(signal);
  const step = await drawSource(name, signal);
  const conversion = await convert(name, chosenFlags(),
    { files, signal, onProgress: (done) => progress.value = done });
  finished = conversion;
  showResult(conversion);
  comparison?.setCompressed(await decodedPicture(conversion, signal));
  await showShader();
  return `${name}: converted to ${conversion.report.format}. ${step > 1
    ? `The picture shows one texel in ${step} each way.`
    : "Scroll to zoom, and drag to move."}`;
}

async function update() {
  stop();
  const name = chosenSource(), { signal } = running;
  report(`${name}: converting\u2026`, "");
  progress.removeAttribute("value");
  progress.hidden = false;
  try {
    const text = await convertAndShow(name, signal);
    if (!signal.aborted) report(text, "shown");
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    if (!signal.aborted) report(message.includes(name) ? message : `${name}: ${message}`, "error");
  }
  if (!signal.aborted) progress.hidden = true;
}

document.addEventListener("open-files", (event) => {
  const opened = /** @type {CustomEvent<File[]>} */ (event).detail;
  const bakes = opened.map(({ name }) => name).filter((name) => BAKE.test(name));
  if (bakes.length === 0) return;
  event.preventDefault();
  files = new Map(opened.map((file) => [file.name, file]));
  drawn = null;
  offerSources(bakes);
  document.body.classList.add("converting");
  update();
});
document.addEventListener("image-shown", () => {
  stop();
  document.body.classList.remove("converting");
});
form.addEventListener("change", update);
form.addEventListener("submit", (event) => event.preventDefault());
language.addEventListener("change", showShader);

byId("files", HTMLInputElement).accept += ",.exr,.hdr,.pic,.pfm,.import";
if (!location.search) {
  report("Open or drop an EXR or HDR to convert it, or a PNG or WebP from lmconvert to view it. " +
    "Nothing leaves this computer.", "");
}
