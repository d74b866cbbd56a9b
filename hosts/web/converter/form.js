// The choices, as lmconvert's flags. The lists come from lmconvert too.
import { listFormats } from "./conversion.js";
import { byId } from "./dom.js";

export const form = byId("choices", HTMLFormElement);
const [source, engine, platform, format, container, quality] =
  ["source", "engine", "platform", "format", "container", "quality"]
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

/** @type {(signal: AbortSignal) => Promise<void>} Leaves only what the engine and platform take. */
export async function narrowChoices(signal) {
  const catalog = await listFormats(flagsOf(engine, platform), { signal });
  if (!engine.value && !platform.value) {
    offer(engine, catalog.engines);
    offer(platform, catalog.platforms);
  }
  offer(format, catalog.formats.map(
    ({ id, bits_per_texel: bits }) => ({ id, label: `${id}, ${Number(bits.toFixed(2))} bpp` })));
  const chosen = catalog.formats.find(({ id }) => id === format.value);
  const kinds = new Set((chosen ? [chosen] : catalog.formats).flatMap((each) => each.containers));
  offer(container, [...kinds].map((id) => ({ id, label: `.${id}` })));
  byId("help", HTMLElement).textContent = chosen?.help ?? "";
}

export const chosenSource = () => source.value;

/** @returns {string[]} Split at spaces, except between quotes. */
export function typedFlags() {
  const words = more.value.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** @returns {string[]} */
export function chosenFlags() {
  return [...flagsOf(engine, platform, format, container, quality),
    ...switches.filter(({ checked }) => checked).map(({ id }) => `--${id}`), ...typedFlags()];
}
