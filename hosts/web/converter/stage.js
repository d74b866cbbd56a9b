// What the page shows of a conversion: the lightmap itself, or the mesh that it lights.
import { Comparison } from "./comparison.js";
import { meshVertices, sourcePicture } from "./conversion.js";
import { byId } from "./dom.js";
import { SceneView } from "./scene.js";

/** @import { Picture } from "./conversion.js" */
/** @import { RunOptions } from "./program.js" */

const stage = byId("stage", HTMLElement);
const subject = byId("subject", HTMLSelectElement);

/** @type {Comparison | undefined} */
let comparison;
/** @type {SceneView | undefined} */
let scene;
/** @type {{ request: string, files: RunOptions["files"], step: number } | null} */
let drawn = null;
/** The mesh that the camera has been set for. */
let framed = "";

function showSubject() {
  stage.dataset.subject = subject.hidden ? "lightmap" : subject.value;
}

/**
 * @param {string} name
 * @param {string} mesh Empty if there is none.
 * @param {string[]} typed The user's own flags.
 * @param {RunOptions} options
 * @returns {Promise<number>} The step between the texels that are shown.
 */
export async function drawSource(name, mesh, typed, options) {
  // The source is shown as it was baked, with its seams.
  const flags = mesh ? ["--mesh", mesh, ...typed, "--set", "seams=keep"] : typed;
  const request = JSON.stringify([name, flags]);
  if (drawn?.request === request && drawn.files === options.files) return drawn.step;
  drawn = null;
  stage.hidden = true;
  const picture = await sourcePicture(name, flags, options);
  const vertices = mesh ? await meshVertices(name, flags, options) : null;
  subject.hidden = !vertices;
  showSubject();
  stage.hidden = false;
  (comparison ??= new Comparison()).setSource(picture);
  if (vertices) {
    const wanted = `${mesh} ${vertices.length}`;
    (scene ??= new SceneView()).setSource(picture, vertices, framed === wanted);
    framed = wanted;
  }
  drawn = { request, files: options.files, step: picture.step };
  return picture.step;
}

/** @param {Picture | null} picture */
export function drawCompressed(picture) {
  comparison?.setCompressed(picture);
  scene?.setCompressed(subject.hidden ? null : picture);
}

subject.addEventListener("input", showSubject);
