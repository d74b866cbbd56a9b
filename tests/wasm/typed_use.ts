// Must compile against the installed package's declarations.
import { type Encoded, loadCodec } from "lmcodec/codec";

const codec = await loadCodec();
const image = { width: 1, height: 1, data: new Float32Array(3) };
const encoded: Encoded = codec.encode(image, { platform: "android", options: { scale: 8 } });
export const light: Float32Array = codec.decode(encoded).light.data;
export const transfer: Transferable[] = encoded.planes.map((plane) => plane.data.buffer);
export const formats: string[] = codec.formats("ios").map((format) => format.id);

// @ts-expect-error There is no such quality.
codec.encode(image, { quality: "high" });
// @ts-expect-error Bytes are not light.
codec.encode({ ...image, data: new Uint8Array(3) });
