// Takes the lightmap out of a scene that lmconvert wrote.

const HEADER_BYTES = 12, CHUNK_HEADER_BYTES = 8;

/** @typedef {{ source?: number }} Source */
/** @typedef {Record<string, Source>} Sources */
/** @typedef {Source & { extras?: { lmcodec?: object }, extensions?: Sources }} Texture */

/** @type {(glb: Blob) => Promise<{ name: string, image: Blob }>} */
export async function embeddedLightmap(glb) {
  const start = HEADER_BYTES + CHUNK_HEADER_BYTES;
  const [length] = new Uint32Array(await glb.slice(HEADER_BYTES, start).arrayBuffer());
  const { textures, images, bufferViews } =
    JSON.parse(await glb.slice(start, start + length).text());
  /** @type {Texture} */
  const texture = textures.findLast((/** @type {Texture} */ each) => each.extras?.lmcodec);
  const source = Object.values(texture.extensions ?? {})[0]?.source ?? texture.source ?? -1;
  const { byteOffset = 0, byteLength } = bufferViews[images[source].bufferView];
  const at = start + length + CHUNK_HEADER_BYTES + byteOffset;
  const name = images[source].mimeType.replace("image/", "lightmap.");
  return { name, image: glb.slice(at, at + byteLength) };
}
