// A finished conversion: its files, its figures, and the lines that load it.
import { byId, withText } from "./dom.js";

/** @import { Conversion, Report } from "./conversion.js" */

const result = byId("result", HTMLElement);
const downloads = byId("downloads", HTMLElement);

/** @type {(bytes: number) => string} */
const sizeText = (bytes) =>
  bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(2)} MB`;

/** @type {(word: string) => string} For a POSIX shell. */
const quoted = (word) => /^[\w./=:,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** @type {(report: Report) => string[][]} */
function figuresOf(report) {
  const shape = [`${report.width} \u00d7 ${report.height}`];
  if (report.layers > 1) shape.push(`${report.layers} pages`);
  if (report.levels > 1) shape.push(`${report.levels} levels`);
  const { mesh, error: { seam, source_seam: before } } = report;
  return [
    ["Format", report.format],
    ["Size", shape.join(", ")],
    ["On the GPU", `${sizeText(report.texture_bytes)}, ${+report.bits_per_texel.toFixed(2)} bpp`],
    ["Display error", `${report.error.display.toPrecision(3)} (0.004 is one 8-bit level)`],
    ...mesh ? [["Mesh", `${mesh.triangles} triangles, ${mesh.charts} charts`]] : [],
    ...mesh?.seams && seam !== undefined && before !== undefined
      ? [["Seam error", `${seam.toPrecision(3)} (${before.toPrecision(3)} in the source)`]]
      : [],
  ];
}

/** @type {(file: [string, Blob]) => HTMLElement} */
function linkTo([name, blob]) {
  return Object.assign(withText("a", `Download ${name} (${sizeText(blob.size)})`),
    { className: "button", download: name, href: URL.createObjectURL(blob) });
}

export function clearResult() {
  result.hidden = true;
  for (const link of downloads.querySelectorAll("a")) URL.revokeObjectURL(link.href);
  downloads.replaceChildren();
}

/** @type {(conversion: Conversion) => void} */
export function showResult({ report, files, command }) {
  downloads.replaceChildren(...[...files].map(linkTo));
  byId("figures", HTMLElement).replaceChildren(...figuresOf(report)
    .flatMap(([name, value]) => [withText("dt", name), withText("dd", value)]));
  byId("warnings", HTMLElement).replaceChildren(
    ...report.warnings.map((text) => withText("li", text)));
  byId("notes", HTMLElement).replaceChildren(
    ...(report.engine?.notes ?? []).map((text) => withText("li", text)));
  byId("engine-title", HTMLElement).hidden = !report.engine;
  byId("shader-title", HTMLElement).hidden = !!report.engine;
  showCode(report.engine?.code.join("\n") ?? "");
  byId("command", HTMLElement).textContent = command.map(quoted).join(" ");
  result.hidden = false;
}

/** @type {(text: string) => void} */
export function showCode(text) {
  Object.assign(byId("code", HTMLElement), { textContent: text, hidden: !text });
}
