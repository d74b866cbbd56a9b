// Reads files through the package with no engine, as a GPU that has every format would.
import { fetchLightmap, LightmapError } from "lmcodec";

const ANY_GPU = {
  getExtension: () => ({ getSupportedProfiles: () => ["ldr", "hdr"] }),
  getParameter: () => 4096,
};

/** The Vulkan format of each plane, or the error's message. */
export function storagesOf(url) {
  return fetchLightmap(url, ANY_GPU, { directional: true, page: 0 })
    .then(({ planes }) => planes.map(({ storage }) => storage.name), (error) => error.message);
}

/** Each level of each page of an AVIF, as half floats in base 64, in another kind of browser. */
export async function texelsOf(url, pages, { webCodecs, threads = 1, wasmFolder }) {
  const { ImageDecoder } = globalThis, found = [];
  const gpu = { ...ANY_GPU, getParameter: () => 32768 };
  if (!webCodecs) delete globalThis.ImageDecoder;
  Object.defineProperty(navigator, "hardwareConcurrency", { value: threads, configurable: true });
  try {
    for (let page = 0; page < pages; page++) {
      const { planes: [{ levels }] } =
        await fetchLightmap(url, gpu, { page, wasmFolder, format: "hdr-rgba16f" });
      found.push(levels.map(({ data }) => new Uint8Array(data.buffer).toBase64()));
    }
  } finally {
    Object.assign(globalThis, { ImageDecoder });
    delete navigator.hardwareConcurrency;
  }
  return found;
}

/** Loads seeded mutations of a file, and counts how they end. */
export async function fuzz(url, rounds) {
  const whole = new Uint8Array(await (await fetch(url)).arrayBuffer());
  let state = 1;
  const below = (limit) => (state = state * 48271 % 0x7fffffff) % limit;
  const ends = { loaded: 0, refused: 0, other: [] };
  for (let round = 0; round < rounds; round++) {
    const bytes = whole.slice(0, below(8) ? whole.length : below(whole.length));
    for (let edits = 1 + below(3); edits > 0; edits--)
      bytes[below(below(2) ? 160 : whole.length)] = [0, 1, 0x7f, 0xff, below(256)][below(5)];
    const serve = async (address) =>
      new Response(bytes, { status: address.endsWith(url) ? 200 : 404 });
    await fetchLightmap(url, ANY_GPU, { fetch: serve, page: 0 }).then(() => ends.loaded++,
      (error) => {
        const isSlip = error.cause instanceof TypeError;
        if (error instanceof LightmapError && !isSlip) ends.refused++;
        else ends.other.push(`round ${round}: ${error.message}`);
      });
  }
  return ends;
}
