// Reads an image file: its texels, its decode parameters, and the decoder that they call for.
// The npm package is built with this file too.
"use strict";

const latin1 = (bytes, at, length) => String.fromCharCode(...bytes.subarray(at, at + length));
const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

const KEYWORD = "lmcodec\0";

function jsonInPng(bytes) {
  for (let at = 8; at + 8 <= bytes.length;) {
    const length = viewOf(bytes).getUint32(at);
    const type = latin1(bytes, at + 4, 4);
    const data = bytes.subarray(at + 8, at + 8 + length);
    // In iTXt, four bytes of flags and empty names follow the keyword.
    if ((type === "tEXt" || type === "iTXt") && latin1(data, 0, KEYWORD.length) === KEYWORD)
      return data.subarray(KEYWORD.length + (type === "iTXt" ? 4 : 0));
    at += 12 + length;
  }
  return null;
}

function jsonInWebp(bytes) {
  for (let at = 12; at + 8 <= bytes.length;) {
    const length = viewOf(bytes).getUint32(at + 4, true);
    if (latin1(bytes, at, 4) === "LMCD")
      return bytes.subarray(at + 8, at + 8 + length);
    at += 8 + length + (length % 2);
  }
  return null;
}

function jsonInJpeg(bytes) {
  const COMMENT = 0xfe, START_OF_SCAN = 0xda;
  for (let at = 2; at + 4 <= bytes.length && bytes[at + 1] !== START_OF_SCAN;) {
    const end = at + 2 + viewOf(bytes).getUint16(at + 2);
    if (bytes[at + 1] === COMMENT && latin1(bytes, at + 4, KEYWORD.length) === KEYWORD)
      return bytes.subarray(at + 4 + KEYWORD.length, end);
    at = end;
  }
  return null;
}

// The bytes of the JSON, or null if the image has none.
function embeddedJson(bytes) {
  if (latin1(bytes, 0, 4) === "\x89PNG") return jsonInPng(bytes);
  if (latin1(bytes, 0, 4) === "RIFF" && latin1(bytes, 8, 4) === "WEBP") return jsonInWebp(bytes);
  if (latin1(bytes, 0, 2) === "\xff\xd8") return jsonInJpeg(bytes);
  throw new Error("not a PNG, WebP or JPEG file");
}

// Left to itself, a browser multiplies colour by alpha and converts colour spaces. Both destroy
// a lightmap's bytes.
async function decodeImage(blob) {
  try {
    return await createImageBitmap(blob, { premultiplyAlpha: "none", colorSpaceConversion: "none" });
  } catch {
    throw new Error("the browser cannot decode the image");
  }
}

function parseParameters(bytes) {
  let parameters;
  try {
    parameters = JSON.parse(new TextDecoder().decode(bytes).replace(/\0+$/, ""));
  } catch (error) {
    throw new Error(`its decode parameters are not JSON (${error.message})`);
  }
  // The sRGB curve has a version of its own, so that older readers do not take it for a power.
  const version = parameters?.curve === "srgb" ? 2 : 1;
  if (parameters?.version !== version)
    throw new Error(`its decode parameters have version ${parameters?.version}, not ${version}`);
  return parameters;
}

// A file only picks one of the page's own shaders and sets its numbers: none of it becomes code.
function findDecoder(parameters) {
  const matches = (decoder) => decoder.encoding === parameters.encoding &&
    Object.entries(decoder.choices).every(
      ([key, value]) => (parameters[key] ?? DEFAULT_CHOICES[key]) === value);
  const decoder = DECODERS.find(matches);
  if (!decoder)
    throw new Error(`there is no decoder for ${JSON.stringify(parameters)}`);
  const missing = decoder.numbers.find((key) => !Number.isFinite(parameters[key]));
  if (missing)
    throw new Error(`its decode parameters lack the number "${missing}"`);
  return decoder;
}
