// What the converter uses of the viewer's plain scripts.

/** GLSL that defines `vec3 tone_map(vec3 light)`. */
declare const TONE_MAP: string;
declare function openContext(canvas: HTMLCanvasElement,
  options: { alpha: boolean, antialias?: boolean }): WebGL2RenderingContext;
declare function bindNewTexture(gl: WebGL2RenderingContext, filter?: GLenum): void;
declare function useShader(
  gl: WebGL2RenderingContext, fragmentSource: string, vertexSource?: string): WebGLProgram;
declare function report(text: string, state: "" | "shown" | "error"): void;
