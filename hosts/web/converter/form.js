// The choices, as lmconvert's flags. The lists come from lmconvert too.
import { asOperand, listFormats, listOptions } from "./conversion.js";
import { byId } from "./dom.js";
import { offerOptions, optionFlags } from "./options.js";

export const form = byId("choices", HTMLFormElement);
const [source, mesh, engine, platform, format, container, quality] =
  ["source", "mesh", "engine", "platform", "format", "container", "quality"]
    .map((id) => byId(id, HTMLSelectElement));
const switches = ["mips", "pad"].map((id) => byId(id, HTMLInputElement));
const more = byId("more", HTMLInputElement);

/**
 * Keeps the page's own options, and the choice if it is still on offer.
 * @param {HTMLSelectElement} select
 * @param {{ id: string, label: string }[]} entries
 */
function offer(select, entries) {
  const chosen = select.value;
  select.replaceChildren(...select.querySelectorAll("[data-own]"),
    ...entries.map(({ id, label }) => new Option(label, id)));
  select.value = chosen;
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

/** @type {(...selects: HTMLSelectElement[]) => string[]} */
const flagsOf = (...selects) => selects.flatMap(({ id, value }) => value ? [`--${id}`, value] : []);

/** @type {(names: string[]) => void} */
export function offerSources(names) {
  offer(source, names.map((name) => ({ id: name, label: name })));
  byId("sources", HTMLElement).hidden = names.length < 2;
}

/** @type {(names: string[], chosen: string) => void} */
export function offerMeshes(names, chosen) {
  offer(mesh, names.map((name) => ({ id: name, label: name })));
  mesh.value = chosen;
  byId("meshes", HTMLElement).hidden = names.length === 0;
}

/** @type {(signal: AbortSignal) => Promise<void>} Leaves only what the engine and platform take. */
export async function narrowChoices(signal) {
  const catalog = await listFormats([...flagsOf(engine, platform), ...meshFlags()], { signal });
  if (!engine.value && !platform.value) {
    offer(engine, catalog.engines);
    offer(platform, catalog.platforms);
  }
  offer(format, catalog.formats.map(
    ({ id, bits_per_texel: bits }) => ({ id, label: `${id}, ${Number(bits.toFixed(2))} bpp` })));
  const chosen = catalog.formats.find(({ id }) => id === format.value);
  const kinds = new Set((chosen ? [chosen] : catalog.formats).flatMap((each) => each.containers));
  kinds.delete("avif"); // The page has no AV1 encoder.
  offer(container, [...kinds].map((id) => ({ id, label: `.${id}` })));
  byId("help", HTMLElement).textContent = chosen?.help ?? "";
  // Choices that do not go together have no options, and the conversion says why.
  const options = await listOptions(
    flagsOf(engine, platform, container, ...chosen ? [format] : []), { signal }).catch(() => []);
  signal.throwIfAborted();
  offerOptions(options.filter(({ key }) => key !== quality.id));
}

export const chosenSource = () => source.value;
export const chosenMesh = () => asOperand(mesh.value);
const meshFlags = () => mesh.value ? ["--mesh", chosenMesh()] : [];

/** @returns {string[]} Split at spaces, except between quotes. */
export function typedFlags() {
  const words = more.value.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** @returns {string[]} */
export function chosenFlags() {
  return [...meshFlags(), ...flagsOf(engine, platform, format, container, quality),
    ...optionFlags(),
    ...switches.filter(({ checked }) => checked).map(({ id }) => `--${id}`), ...typedFlags()];
}
