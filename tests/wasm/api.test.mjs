// What a user of lmcodec/codec relies on. test_package.py runs it beside the installed package.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { Worker } from "node:worker_threads";
import { LightmapError, loadCodec } from "lmcodec/codec";

const codec = await loadCodec();
const { resolve } = createRequire(import.meta.url);
const moduleBytes = readFileSync(resolve("lmcodec/lmcodec.wasm"));

function ramp(width, height, channels = 3) {
  const data = Float32Array.from({ length: width * height * channels },
    (_, at) => at % channels === 3 ? 1 : 0.1 + Math.floor(at / channels) % width / width);
  return { width, height, data };
}

const refusal = (code, words) => (error) =>
  error instanceof LightmapError && error.code === code && error.message.includes(words);

test("light comes back", () => {
  const image = ramp(70, 250, 4);
  const encoded = codec.encode(image);
  assert.equal(encoded.format, "hdr-bc6h");
  assert.equal(encoded.planes[0].data.length, 18 * 63 * 16);
  const { light } = codec.decode(encoded);
  assert.deepEqual([light.width, light.height], [70, 250]);
  assert.ok(light.data.every((value, at) => Math.abs(value / image.data[at] - 1) < 0.03));
});

test("a view into a larger buffer is read as itself", () => {
  const image = ramp(8, 8), data = new Float32Array(400).fill(9).subarray(5, 5 + 192);
  data.set(image.data);
  assert.deepEqual(codec.encode({ ...image, data }), codec.encode(image));
});

test("rdo, whose tiles are taller than a strip, repeats more blocks", () => {
  const image = ramp(40, 600), distinctBlocks = (rdo) => {
    const { data } = codec.encode(image, { quality: "fast", options: { rdo } }).planes[0];
    return new Set(new BigUint64Array(data.buffer)).size;
  };
  image.data.forEach((value, at) => image.data[at] = value * (1 + Math.sin(at * at) / 50));
  assert.ok(distinctBlocks(100) < 0.9 * distinctBlocks(0));
});

test("a mip level takes the parameters of the first", () => {
  const { parameters } = codec.encode(ramp(16, 16), { format: "rgbm-bc3", options: { scale: 7 } });
  assert.equal(parameters.scale, 7);
  assert.deepEqual(codec.encode(ramp(8, 8), { parameters }).parameters, parameters);
});

/** Two squares that meet in the world, and lie apart in the map: its left and right thirds. */
function cutStrip() {
  const corners = [[0, 0], [1, 0], [0, 1], [1, 1]];
  const vertices = [0, 1].flatMap((half) => corners.map(([x, y]) => [half, x, y]));
  return {
    positions: Float32Array.from(vertices.flatMap(([half, x, y]) => [half + x, y, 0])),
    uvs: Float32Array.from(vertices.flatMap(([half, x, y]) => [(2 * half + x) / 3, y])),
    indices: Uint16Array.of(0, 1, 2, 2, 1, 3, 4, 5, 6, 6, 5, 7),
  };
}

test("a mesh's seam is stitched", () => {
  const image = ramp(48, 16), mesh = cutStrip();
  const stepAcross = (encoded) => {
    const { data } = codec.decode(encoded).light, at = (x) => data[4 * (8 * 48 + x)];
    return Math.abs(at(15) + at(16) - at(31) - at(32)) / 2;
  };
  const stitched = codec.encode(image, { mesh });
  assert.equal(stitched.mesh.stitchedSeams, 1);
  assert.ok(stepAcross(stitched) < 0.1 * stepAcross(codec.encode(image)));
  assert.ok(stepAcross(codec.encode(image, { mesh, options: { seams: "keep" } })) > 0.25);
});

test("a mesh that is wrong, or does not fit, says so", () => {
  const image = ramp(48, 16), mesh = cutStrip();
  const outside = codec.encode(image, { mesh: { ...mesh, uvs: mesh.uvs.map((uv) => 3 * uv) } });
  assert.ok(outside.mesh.misfits.includes("outside"));
  for (const [change, words] of [[{ uvs: mesh.uvs.subarray(2) }, "2 uvs"],
    [{ indices: [0, 1, 2] }, "Uint16Array"], [{ indices: Uint32Array.of(0, 1) }, "three corners"],
    [{ indices: Uint32Array.of(0, 1, 8) }, "8"]]) {
    assert.throws(() => codec.encode(image, { mesh: { ...mesh, ...change } }),
      refusal("usage", words));
  }
});

test("bad light is counted over all strips", () => {
  const image = ramp(4, 300);
  Object.assign(image.data, { 0: NaN, 3000: NaN, 3001: -1, 3002: 1e6 });
  assert.deepEqual(codec.encode(image).report, {
    nanSamples: 2, negativeSamples: 1, overflowedSamples: 1, coveredTexels: 1200, clippedTexels: 0,
  });
});

test("formats are listed, for a platform too", () => {
  const bc3 = codec.formats().find(({ id }) => id === "rgbm-bc3");
  assert.deepEqual([bc3.bitsPerTexel, bc3.glInternalFormat, bc3.filterable], [8, 0x83f3, true]);
  assert.ok(codec.formats("ios").length < codec.formats().length);
  assert.throws(() => codec.formats("toaster"), refusal("usage", "toaster"));
});

test("a wrong call is refused with its cause, and the codec goes on", () => {
  const image = ramp(12, 12), encoded = codec.encode(image, { format: "lumachroma-bc4-bc1" });
  const [luma, chroma] = encoded.planes;
  for (const [call, code, words] of [
    [() => codec.encode(image, { format: "свет" }), "usage", "свет"],
    [() => codec.encode(image, { options: { colour: 1 } }), "usage", "colour"],
    [() => codec.encode(image, { format: "dldr-pvrtc" }), "unsupported", "power"],
    [() => codec.encode({ ...image, width: 11 }), "usage", "432 samples are not 11 x 12"],
    [() => codec.encode({ ...image, width: 2 ** 32 + 12 }), "usage", "not a size"],
    [() => codec.encode({ ...image, height: 0 }), "usage", "not a size"],
    [() => codec.encode({ ...image, data: new Uint8Array(432) }), "usage", "Float32Array"],
    [() => codec.encode(ramp(40000, 1)), "unsupported", "32768"],
    [() => codec.encode(ramp(4, 4, 2)), "usage", "channel"],
    [() => codec.encode({ lihgt: image }), "usage", "no input lihgt; there are light"],
    [() => codec.encode({ light: image, coverage: ramp(4, 4, 1) }), "usage", "not 12 x 12"],
    [() => codec.encode(image, { source: "sh" }), "usage", "sh1"],
    [() => codec.encode({}), "usage", "width, height, data"],
    [() => codec.decode({ ...encoded, planes: [luma] }), "invalid", `${chroma.name} has 0 bytes`],
    [() => codec.decode({ ...encoded, width: 16 }), "invalid", "bytes, not"],
    [() => codec.decode({ ...encoded, parameters: { version: 1 } }), "invalid", "encoding"],
    [() => codec.decode({ width: 32768, height: 32768, planes: [{ vkFormat: 97 }] }),
      "unsupported", "no memory"],
  ]) assert.throws(call, refusal(code, words), words);
  assert.deepEqual(codec.encode(image, { format: "lumachroma-bc4-bc1" }), encoded);
});

test("calls give their memory back, failed ones too", async (context) => {
  const instantiate = context.mock.method(WebAssembly, "instantiate");
  const own = await loadCodec(moduleBytes);
  const { memory } = (await instantiate.mock.calls[0].result).exports;
  const sizes = Array.from({ length: 40 }, () => {
    const encoded = own.encode(ramp(128, 128), { format: "rgbm-rgba8", options: { scale: 2 } });
    own.decode(encoded);
    assert.throws(() => own.decode({ ...encoded, width: 127 }));
    return memory.buffer.byteLength;
  });
  assert.equal(sizes.at(-1), sizes[1]);
});

test("a module that is missing or another's is named", async () => {
  await assert.rejects(loadCodec(new URL("lost.wasm", import.meta.url)),
    refusal("network", "lost.wasm: cannot load it"));
  await assert.rejects(loadCodec(moduleBytes.subarray(0, 999)), refusal("invalid", "lmcodec.wasm"));
  await assert.rejects(loadCodec(moduleBytes.subarray(0, 8)), refusal("invalid", "not lmcodec's"));
});

test("a worker thread gives the same, from a compiled module", async () => {
  const image = ramp(20, 20), module = await WebAssembly.compile(moduleBytes);
  const worker = new Worker(`
    const { parentPort, workerData: { image, module, entry } } = require("node:worker_threads");
    import(entry).then(({ loadCodec }) => loadCodec(module))
      .then((codec) => parentPort.postMessage(codec.encode(image)));`,
  { eval: true, workerData: { image, module, entry: resolve("lmcodec/codec") } });
  assert.deepEqual((await once(worker, "message"))[0], codec.encode(image));
});
