// Must compile against the installed package's declarations.
import type { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { LightmapError, type Source } from "lmcodec";
import { loadLightmap as loadForBabylon } from "lmcodec/babylon";
import { loadLightmap as loadForPlayCanvas } from "lmcodec/playcanvas";
import { lightmapPlugin, loadLightmap as loadForThree } from "lmcodec/three";
import type { StandardMaterial } from "playcanvas";
import type { MeshStandardMaterial, Texture } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

declare const three: MeshStandardMaterial, babylon: PBRMaterial, playCanvas: StandardMaterial;

const source: Source = { bptc: "a.ktx2", fallback: new URL("https://example.invalid/a.png") };
export const texture: Texture = (await loadForThree(source, [three], { intensity: 2 })).textures[0];
(await loadForBabylon("a.ktx", babylon, { page: 1 })).applyTo(babylon);
(await loadForPlayCanvas("a.dds", playCanvas, { vUp: true })).dispose();
await loadForThree("a.avif", three, { quality: "best", wasmFolder: "/wasm" });
new GLTFLoader().register(lightmapPlugin({ intensity: 2, mips: false }));
export const isLost = (error: unknown) => error instanceof LightmapError && error.code === "network";

// @ts-expect-error There is no such family.
await loadForThree({ bc9: "a.ktx2" }, three);
// @ts-expect-error There is no such preset.
await loadForThree("a.avif", three, { quality: "slow" });
// @ts-expect-error It is another engine's material.
await loadForBabylon("a.ktx", three);
// @ts-expect-error An intensity is a number.
await loadForPlayCanvas("a.dds", playCanvas, { intensity: "2" });
