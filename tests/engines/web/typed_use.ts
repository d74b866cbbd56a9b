// Must compile against the installed package's declarations.
import type { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { LightmapError, type Source } from "lmcodec";
import { loadLightmap as loadForBabylon } from "lmcodec/babylon";
import { loadLightmap as loadForPlayCanvas } from "lmcodec/playcanvas";
import { loadLightmap as loadForThree } from "lmcodec/three";
import type { StandardMaterial } from "playcanvas";
import type { MeshStandardMaterial, Texture } from "three";

declare const three: MeshStandardMaterial, babylon: PBRMaterial, playCanvas: StandardMaterial;

const source: Source = { bptc: "a.ktx2", fallback: new URL("https://example.invalid/a.png") };
export const texture: Texture = (await loadForThree(source, [three], { intensity: 2 })).textures[0];
(await loadForBabylon("a.ktx", babylon, { page: 1 })).applyTo(babylon);
(await loadForPlayCanvas("a.dds", playCanvas, { vUp: true })).dispose();
export const isLost = (error: unknown) => error instanceof LightmapError && error.code === "network";

// @ts-expect-error There is no such family.
await loadForThree({ bc9: "a.ktx2" }, three);
// @ts-expect-error It is another engine's material.
await loadForBabylon("a.ktx", three);
// @ts-expect-error An intensity is a number.
await loadForPlayCanvas("a.dds", playCanvas, { intensity: "2" });
