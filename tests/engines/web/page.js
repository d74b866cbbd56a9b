// Runs each case's module as a user's script, draws the material that it lit, and posts the pixels.
const STAGES = {
  three: () => import("./three.js"),
  babylon: () => import("./babylon.js"),
  playcanvas: () => import("./playcanvas.js"),
};

let complaints = [];
console.error = console.warn = (...words) => complaints.push(words.join(" "));

const hidden = new Set();
const { getExtension } = WebGL2RenderingContext.prototype;
WebGL2RenderingContext.prototype.getExtension = function (name) {
  return hidden.has(name) ? null : getExtension.call(this, name);
};

async function runCase(stage, { script, sizes, surface, without }) {
  const result = { images: [], complaints: complaints = [] };
  hidden.clear();
  for (const extension of without) hidden.add(extension);
  Object.assign(globalThis, { stage }, stage.newSurface(surface));
  try {
    result.exports = { ...await import(new URL(script, document.baseURI).href) };
    for (const [width, height] of sizes)
      result.images.push(new Uint8Array((await stage.draw(width, height)).buffer).toBase64());
  } catch (error) {
    result.error = { code: error?.code, message: String(error?.message ?? error) };
  }
  const glError = stage.gl.getError();
  if (glError) complaints.push(`WebGL error ${glError}`);
  return result;
}

const results = {};
try {
  for (const [name, test] of Object.entries(await (await fetch("cases.json")).json()))
    results[name] = await runCase(await STAGES[test.engine](), test);
} finally {
  await fetch("results", { method: "POST", body: JSON.stringify(results) });
}
