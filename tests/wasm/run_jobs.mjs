// node run_jobs.mjs JOBS.json, in a project that has installed the package: encodes and decodes
// each job, and prints the results as JSON.
import { readFileSync, writeFileSync } from "node:fs";
import { loadCodec } from "lmcodec/codec";

const codec = await loadCodec();

function readPixels({ file, width, height, half }) {
  const { buffer } = Uint8Array.from(readFileSync(file));
  return { width, height, data: half ? new Uint16Array(buffer) : new Float32Array(buffer) };
}

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** As lmbench times: only a long first run can bear its cold caches. */
function fastestOf(work, seconds) {
  const start = cpuSeconds(), times = [];
  while (cpuSeconds() - start < (times.length < 2 ? 10 * seconds : seconds)) {
    const before = cpuSeconds();
    work();
    times.push(cpuSeconds() - before);
  }
  return Math.min(...times);
}

function run({ inputs, request, seconds }, index) {
  const images = Object.fromEntries(
    Object.entries(inputs).map(([name, input]) => [name, readPixels(input)]));
  if (seconds) return { seconds: fastestOf(() => codec.encode(images, request), seconds) };
  const save = (name, data) => {
    writeFileSync(`${index}.${name}`, data);
    return [name, `${index}.${name}`];
  };
  const encoded = codec.encode(images, request);
  const decoded = codec.decode(encoded, images.normals && { normals: images.normals });
  return {
    ...encoded,
    planes: encoded.planes.map(({ name, data }) => save(`${name}.blocks`, data)[1]),
    outputs: Object.fromEntries(
      Object.entries(decoded).map(([name, { data }]) => save(name, data))),
  };
}

console.log(JSON.stringify(JSON.parse(readFileSync(process.argv[2], "utf8")).map(run)));
