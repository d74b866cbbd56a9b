import { KHR_SUPERCOMPRESSION_NONE, KHR_SUPERCOMPRESSION_ZSTD, read } from "ktx-parse";

import { LightmapError } from "../error.js";
import { findStorage } from "../storages.js";
import { checkShape, pageOf } from "./texture.js";

/** @import { TextureFile } from "./texture.js" */

/**
 * The decoder is a separate download, which only such files cause.
 * @param {Uint8Array} frame
 * @param {number} size
 * @returns {Promise<Uint8Array>} Of another size if the frame is damaged.
 */
async function unzstd(frame, size) {
  const { ZSTDDecoder } = await import("zstddec");
  const decoder = new ZSTDDecoder();
  await decoder.init();
  return decoder.decode(frame, size);
}

/**
 * @param {Uint8Array} bytes
 * @returns {TextureFile}
 */
export function readKtx2(bytes) {
  const ktx = read(bytes);
  const shape = {
    width: ktx.pixelWidth, height: ktx.pixelHeight,
    pages: Math.max(ktx.layerCount, 1), levels: ktx.levels.length,
  };
  checkShape(shape, ktx.faceCount === 1 && ktx.pixelDepth === 0);
  const isZstd = ktx.supercompressionScheme === KHR_SUPERCOMPRESSION_ZSTD;
  if (!isZstd && ktx.supercompressionScheme !== KHR_SUPERCOMPRESSION_NONE)
    throw new LightmapError("unsupported", "its supercompression is not zstd");
  const { lmcodec, KTXorientation } = ktx.keyValue;
  return {
    ...shape,
    json: lmcodec instanceof Uint8Array ? lmcodec : null,
    isBottomUp: KTXorientation === "ru",
    rowAlignment: 1,
    storage: () => findStorage("vk", ktx.vkFormat),
    async image(level, page, size) {
      const { levelData } = ktx.levels[level];
      const plain = isZstd ? await unzstd(levelData, size * shape.pages) : levelData;
      return pageOf(plain, shape.pages, page, size);
    },
  };
}
