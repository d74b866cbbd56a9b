// Decodes a cell with libavif as WebAssembly, which runs in every browser.
import createDecoder from "@jsquash/avif/codec/dec/avif_dec.js";
import { initEmscriptenModule } from "@jsquash/avif/utils.js";

import { LightmapError } from "../../error.js";
import { asFile, DEPTH } from "./boxes.js";

/** @import { CellDecoder } from "./cells.js" */

/** With this matrix, libavif's conversion to RGB only reorders the samples. */
const IDENTITY_MATRIX = 0;
/** That matrix makes Y green, U blue and V red. */
const PLACES_IN_RGBA = [1, 2, 0];

/** @type {(module: WebAssembly.Module) => CellDecoder} */
export function decoderOfLibavif(module) {
  // It works out its module's URL even when it is given the module.
  const opening = initEmscriptenModule(createDecoder, module, { locateFile: () => "" });
  return async (stream) => {
    const picture = (await opening).decode(asFile(stream, IDENTITY_MATRIX), DEPTH);
    if (picture?.width !== stream.width || picture.height !== stream.height)
      throw new LightmapError("invalid", "its AV1 data is damaged");
    const samples = /** @type {Uint16Array<ArrayBuffer>} */ (picture.data);
    return { samples, starts: PLACES_IN_RGBA, step: 4 };
  };
}
