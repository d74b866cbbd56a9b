// The page's controls. File names and parameters reach the page through textContent alone.
"use strict";

const canvas = document.getElementById("view");
const slider = document.getElementById("exposure");
const picker = document.getElementById("files");
const footer = document.getElementById("status");

let renderer = null;
let latestRequest = 0;

function report(text, state) {
  footer.textContent = text;
  footer.className = state;
}

function redraw() {
  const stops = slider.valueAsNumber;
  document.getElementById("stops").textContent = `${stops > 0 ? "+" : ""}${stops.toFixed(1)} stops`;
  if (!canvas.hidden) renderer.draw(stops);
}

const bytesOf = async (blob) => new Uint8Array(await blob.arrayBuffer());

async function readParameters(image, getSidecar) {
  const embedded = embeddedJson(await bytesOf(image));
  if (embedded) return parseParameters(embedded);
  const sidecar = await getSidecar();
  if (!sidecar)
    throw new Error("it holds no decode parameters; open it together with its .json sidecar");
  return parseParameters(await bytesOf(sidecar));
}

// A file that fails leaves the last one on show.
async function show(name, getImage, getSidecar) {
  const request = ++latestRequest;
  try {
    const image = await getImage();
    const parameters = await readParameters(image, getSidecar);
    const decoder = findDecoder(parameters);
    const bitmap = await decodeImage(image);
    if (request !== latestRequest) return;
    renderer ??= new Renderer(canvas);
    renderer.load(bitmap, decoder, parameters);
    bitmap.close();
    canvas.hidden = false;
    document.dispatchEvent(new Event("image-shown"));
    redraw();
    const facts = [`${canvas.width} \u00d7 ${canvas.height}`, decoder.encoding,
                   ...Object.values(decoder.choices),
                   ...decoder.numbers.map((key) => `${key} ${parameters[key]}`)];
    report(`${name}: ${facts.join(", ")}`, "shown");
  } catch (error) {
    if (request === latestRequest) report(`${name}: ${error.message}`, "error");
  }
}

function showFiles(list) {
  const files = [...list];
  // In the built page, the converter takes the files that are its own.
  if (!document.dispatchEvent(new CustomEvent("open-files", { detail: files, cancelable: true }))) {
    latestRequest++;
    return;
  }
  const isSidecar = (file) => /\.json$/i.test(file.name);
  const image = files.find((file) => !isSidecar(file)) ?? files[0];
  if (!image) return;
  const sidecar = files.find((file) => file.name === `${image.name}.json`) ?? files.find(isSidecar);
  show(image.name, () => image, () => sidecar);
}

async function download(address) {
  const response = await fetch(address).catch(() => {
    throw new Error("cannot load it; ?image= needs the page and the image on one web server");
  });
  if (!response.ok) throw new Error(`cannot load it (HTTP ${response.status})`);
  return response.blob();
}

slider.addEventListener("input", redraw);
picker.addEventListener("change", () => {
  showFiles(picker.files);
  picker.value = ""; // so that the same file can be opened again after a new bake
});
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  showFiles(event.dataTransfer.files);
});

redraw();
const address = new URLSearchParams(location.search).get("image");
if (address)
  show(address, () => download(address), () => download(`${address}.json`).catch(() => null));
