// A field for each option of the chosen format. The plugin describes them, so none is named here.
import { byId, withText } from "./dom.js";

/** @import { FormatOption } from "./conversion.js" */

const fields = byId("fields", HTMLElement);

/** @type {() => (HTMLInputElement | HTMLSelectElement)[]} */
const controls = () => [...fields.querySelectorAll(/** @type {"input"} */ ("input, select"))];

/** @type {(option: FormatOption) => HTMLInputElement | HTMLSelectElement} Empty is the default. */
function newControl({ choices, default: usual }) {
  if (!choices) return Object.assign(document.createElement("input"), { placeholder: usual });
  const select = document.createElement("select");
  select.append(...choices.map(
    (choice) => new Option(choice, choice === usual ? "" : choice, false, choice === usual)));
  return select;
}

/** @type {(options: FormatOption[]) => void} One that stays on offer keeps its value and focus. */
export function offerOptions(options) {
  const wanted = new Map(options.map((option) => [JSON.stringify(option), option]));
  for (const label of fields.querySelectorAll("label"))
    if (!wanted.delete(label.dataset.option ?? "")) label.remove();
  for (const [description, option] of wanted) {
    const label = Object.assign(withText("label", option.label), { title: option.help });
    label.dataset.option = description;
    label.append(Object.assign(newControl(option), { id: `set-${option.key}`, name: option.key }));
    fields.append(label);
  }
}

/** @returns {string[]} */
export function optionFlags() {
  return controls().flatMap(({ name, value }) =>
    value.trim() ? ["--set", `${name}=${value.trim()}`] : []);
}
