// An instance of the plugin: its heap, and calls that throw its errors.
import { LightmapError } from "../error.js";
import * as abi from "./abi.js";

/** @import { Call, Members, Values } from "./abi.js" */

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {WebAssembly.Table} __indirect_function_table
 * @property {() => void} _initialize
 * @property {(version: number) => number} lm_plugin_entry
 * @property {(bytes: number) => number} malloc
 * @property {(address: number) => void} free
 */

/** @type {Record<number, import("../error.js").ErrorCode>} Any other status is a wrong call. */
const CODE_OF_STATUS = {
  [abi.ERROR_UNSUPPORTED]: "unsupported",
  [abi.ERROR_MEMORY]: "unsupported",
  [abi.ERROR_PARAMETERS]: "invalid",
};

export class Plugin {
  #exports;
  /** @type {Map<Call, number>} Their places in the module's table of functions. */
  #calls = new Map();
  #error;
  /** @type {(() => void)[]} */
  #cleanUps = [];

  /** @param {WebAssembly.Instance} instance */
  constructor(instance) {
    this.#exports = /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
    if (!this.#exports.lm_plugin_entry) throw new Error("it is not lmcodec's module");
    this.#exports._initialize();
    this.#addCalls(this.#exports.lm_plugin_entry(abi.VERSION) + abi.CALLS_AT, abi.CALLS);
    this.#error = this.allocate(abi.ERROR_BYTES);
    this.#view().setUint32(this.#error, abi.ERROR_BYTES, true);
  }

  /** @type {(address: number, names: readonly Call[]) => void} */
  #addCalls(address, names) {
    names.forEach((name, index) => this.#calls.set(name, this.word(address + 4 * index)));
  }

  /** @type {(name: string, callsAt: number, calls: readonly Call[]) => void} */
  useExtension(name, callsAt, calls) {
    const table = this.allocate(4);
    this.call("get_extension", this.putText(name), table);
    this.#addCalls(this.word(table) + callsAt, calls);
  }

  /** Views die when the heap grows, so none is kept. */
  #view() {
    return new DataView(this.#exports.memory.buffer);
  }

  /** @type {(address: number, length?: number) => Uint8Array<ArrayBuffer>} */
  bytes(address, length) {
    return new Uint8Array(this.#exports.memory.buffer, address, length);
  }

  /** @type {(address: number) => number} */
  word(address) {
    return this.#view().getUint32(address, true);
  }

  /** @type {(address: number) => string} */
  text(address) {
    const bytes = this.bytes(address);
    return address ? new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0))) : "";
  }

  /**
   * Runs `work`, and then frees all that it allocated and opened.
   * @template T
   * @param {() => T} work
   * @returns {T}
   */
  scoped(work) {
    const earlier = this.#cleanUps.length;
    try {
      return work();
    } finally {
      for (const cleanUp of this.#cleanUps.splice(earlier).reverse()) cleanUp();
    }
  }

  /** @type {(length: number) => number} It is freed with the scope. */
  allocate(length) {
    const address = length < 2 ** 32 ? this.#exports.malloc(length) >>> 0 : 0;
    if (!address)
      throw new LightmapError("unsupported", `there is no memory for ${length} more bytes`);
    this.#cleanUps.push(() => this.#exports.free(address));
    return address;
  }

  /** @type {(bytes: Uint8Array) => number} */
  putBytes(bytes) {
    const address = this.allocate(bytes.length);
    this.bytes(address).set(bytes);
    return address;
  }

  /** @type {(text: string | undefined) => number} */
  putText(text) {
    return text === undefined ? 0 : this.putBytes(new TextEncoder().encode(`${text}\0`));
  }

  /** @type {(words: number[]) => number} */
  putWords(words) {
    return this.putBytes(new Uint8Array(Uint32Array.from(words).buffer));
  }

  /**
   * @template {Members} M
   * @param {M} members
   * @param {Partial<Values<M>>} [values] The others are zero.
   * @returns {number}
   */
  put(members, values = {}) {
    const { fields, size } = abi.layoutOf(members);
    const address = this.allocate(size);
    this.bytes(address, size).fill(0);
    this.#view().setUint32(address, size, true);
    for (const { name, kind, at } of fields) {
      const value = values[name];
      if (value === undefined) continue;
      const word = kind === "text" ? this.putText(String(value)) : Number(value);
      this.#view().setUint32(address + at, word, true);
    }
    return address;
  }

  /**
   * @template {Members} M
   * @param {M} members
   * @param {number} address
   * @returns {Values<M>}
   */
  get(members, address) {
    /** @type {Record<abi.Kind, (at: number) => number | string>} */
    const readers = {
      u32: (at) => this.word(at),
      u64: (at) => Number(this.#view().getBigUint64(at, true)),
      f32: (at) => this.#view().getFloat32(at, true),
      text: (at) => this.text(this.word(at)),
    };
    return /** @type {Values<M>} */ (Object.fromEntries(abi.layoutOf(members).fields.map(
      ({ name, kind, at }) => [name, readers[kind](address + at)])));
  }

  /**
   * @param {Call} name
   * @param {...number} operands All but the error.
   * @returns {boolean} False past the end of a list.
   */
  call(name, ...operands) {
    const index = this.#calls.get(name) ?? 0;
    const status = this.#exports.__indirect_function_table.get(index)(...operands, this.#error);
    if (status === abi.OK || status === abi.END) return status === abi.OK;
    throw new LightmapError(CODE_OF_STATUS[status] ?? "usage",
      this.text(this.#error + abi.ERROR_MESSAGE_AT));
  }

  /**
   * @template {Members} M
   * @param {Call} name
   * @param {number} owner The codec or platform whose list it is.
   * @param {M} members
   * @returns {Values<M>[]}
   */
  list(name, owner, members) {
    const entry = this.put(members), entries = [];
    while (this.call(name, owner, entries.length, entry)) entries.push(this.get(members, entry));
    return entries;
  }

  /** @type {(name: Call, request: number, closer?: Call) => number} It closes with the scope. */
  open(name, request, closer = "close") {
    const result = this.allocate(4);
    this.call(name, request, result);
    const opened = this.word(result);
    this.#cleanUps.push(() => this.call(closer, opened));
    return opened;
  }
}
