/**
 * @typedef {"usage" | "network" | "invalid" | "unsupported"} ErrorCode
 * A wrong call; a file that cannot be had; a damaged one; one that this GPU or package cannot draw.
 */

/** What every call of the package rejects with. The message names the file and the cause. */
export class LightmapError extends Error {
  /**
   * @param {ErrorCode} code
   * @param {string} message
   * @param {ErrorOptions} [options]
   */
  constructor(code, message, options) {
    super(message, options);
    this.name = "LightmapError";
    this.code = code;
  }
}

/**
 * Runs `work`, and puts a file's name in front of its error. The parsers' own errors count as
 * damage to the file.
 * @template T
 * @param {string} name
 * @param {() => T | Promise<T>} work
 * @returns {Promise<T>}
 */
export async function blaming(name, work) {
  try {
    return await work();
  } catch (cause) {
    if (!(cause instanceof Error) || cause.name === "AbortError") throw cause;
    const code = cause instanceof LightmapError ? cause.code : "invalid";
    const reason = cause instanceof RangeError ? "it is cut short or damaged" : cause.message;
    throw new LightmapError(code, `${name}: ${reason}`, { cause });
  }
}

/**
 * The result of the first that succeeds; or else the first error.
 * @template T, R
 * @param {T[]} items
 * @param {(item: T) => Promise<R>} attempt
 * @param {(error: LightmapError) => boolean} mayGoOn
 * @returns {Promise<R>}
 */
export async function firstSuccess(items, attempt, mayGoOn) {
  const errors = [];
  for (const item of items) {
    try {
      return await attempt(item);
    } catch (error) {
      if (!(error instanceof LightmapError && mayGoOn(error))) throw error;
      errors.push(error);
    }
  }
  throw errors[0];
}
