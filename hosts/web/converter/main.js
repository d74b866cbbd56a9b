// Takes the bakes that the viewer is given, and converts again whenever a choice changes.
import { convert, decodedPicture, shaderOf } from "./conversion.js";
import { byId } from "./dom.js";
import {
  chosenFlags, chosenMesh, chosenSource, form, narrowChoices, offerMeshes, offerSources, typedFlags,
} from "./form.js";
import { clearResult, showCode, showResult } from "./result.js";
import { drawCompressed, drawSource } from "./stage.js";

/** @import { Conversion } from "./conversion.js" */

const BAKE = /\.(exr|hdr|pic|pfm)$/i;
const MESH = /\.(glb|gltf|obj)$/i;

const progress = byId("progress", HTMLProgressElement);
const language = byId("language", HTMLSelectElement);

/** @type {Map<string, Blob>} All that were opened together, since one may be another's mask. */
let files = new Map();
/** @type {Conversion | null} */
let finished = null;
let running = new AbortController();

function stop() {
  running.abort();
  running = new AbortController();
  finished = null;
  clearResult();
  drawCompressed(null);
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
  const step = await drawSource(name, chosenMesh(), typedFlags(), { files, signal });
  const conversion = await convert(name, chosenFlags(),
    { files, signal, onProgress: (done) => progress.value = done });
  finished = conversion;
  showResult(conversion);
  drawCompressed(await decodedPicture(conversion, signal));
  await showShader();
  const hint = chosenMesh()
    ? "Scroll to zoom, drag to turn, and drag with Shift to move."
    : "Scroll to zoom, and drag to move. Drop its mesh to stitch the seams.";
  return `${name}: converted to ${conversion.report.format}. ${step > 1
    ? `The picture shows one texel in ${step} each way.`
    : hint}`;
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

/** @type {(kind: RegExp, names: Iterable<string>) => string[]} */
const namesOf = (kind, names) => [...names].filter((name) => kind.test(name));

document.addEventListener("open-files", (event) => {
  const opened = new Map(
    /** @type {CustomEvent<File[]>} */ (event).detail.map((file) => [file.name, file]));
  const [bakes, meshes] = [BAKE, MESH].map((kind) => namesOf(kind, opened.keys()));
  if (bakes.length + meshes.length === 0) return;
  event.preventDefault();
  // A bake and its mesh may come one after the other. A further bake starts afresh.
  const startsAfresh = bakes.length > 0 && namesOf(BAKE, files.keys()).length > 0;
  files = new Map([...startsAfresh ? [] : files, ...opened]);
  const allMeshes = namesOf(MESH, files.keys());
  offerMeshes(allMeshes, meshes[0] ?? allMeshes[0] ?? "");
  offerSources(namesOf(BAKE, files.keys()));
  if (!chosenSource()) return report(`${meshes[0]}: now open or drop its lightmap.`, "");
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

byId("files", HTMLInputElement).accept += ",.exr,.hdr,.pic,.pfm,.import,.glb,.gltf,.bin,.obj";
if (!location.search) {
  report("Open or drop an EXR or HDR to convert it, with its GLB, glTF or OBJ if you like, or a " +
    "PNG or WebP from lmconvert to view it. Nothing leaves this computer.", "");
}
