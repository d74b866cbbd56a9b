// A camera that turns about a point, with y up.

/** @typedef {number[]} Vector */

const FIELD_OF_VIEW = 50 * Math.PI / 180;
const RADIANS_A_PIXEL = 0.006;
const STEEPEST = Math.PI / 2;

/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export class Orbit {
  #centre;
  #radius;
  #target = [0, 0, 0];
  #distance = 1;
  #yaw = 0;
  #pitch = 0;

  /**
   * @param {Vector} centre Of a sphere around the scene.
   * @param {number} radius
   */
  constructor(centre, radius) {
    this.#centre = centre;
    this.#radius = radius;
    this.reset();
  }

  /** Shows all of the scene, from a little above. */
  reset() {
    this.#target = this.#centre;
    this.#distance = this.#radius / Math.sin(FIELD_OF_VIEW / 2);
    this.#yaw = 0.6;
    this.#pitch = 0.5;
  }

  /** @returns {Vector[]} Right, up and back. */
  #axes() {
    const [cy, sy, cp, sp] = [this.#yaw, this.#pitch].flatMap((by) => [Math.cos(by), Math.sin(by)]);
    return [[cy, 0, -sy], [-sy * sp, cp, -cy * sp], [sy * cp, sp, cy * cp]];
  }

  /** @type {(right: number, down: number) => void} In CSS pixels. */
  turn(right, down) {
    this.#yaw -= right * RADIANS_A_PIXEL;
    this.#pitch = Math.max(-STEEPEST, Math.min(STEEPEST, this.#pitch + down * RADIANS_A_PIXEL));
  }

  /** @type {(right: number, down: number) => void} In heights of the view. */
  pan(right, down) {
    const [across, up] = this.#axes(), height = 2 * this.#distance * Math.tan(FIELD_OF_VIEW / 2);
    this.#target = this.#target.map((at, n) => at + height * (down * up[n] - right * across[n]));
  }

  /** @param {number} factor */
  zoom(factor) {
    const distance = this.#distance / factor;
    this.#distance = Math.max(this.#radius / 1000, Math.min(this.#radius * 10, distance));
  }

  /**
   * @param {number} aspect Width over height. The field of view spans the shorter side.
   * @returns {number[]} From the world to clip space, in rows.
   */
  matrix(aspect) {
    const [right, up, back] = this.#axes().map((axis) => [...axis, -dot(axis, this.#target)]);
    back[3] -= this.#distance;
    const zoom = Math.min(1, aspect) / Math.tan(FIELD_OF_VIEW / 2), near = this.#distance / 50;
    // The far plane is at infinity.
    return [...right.map((part) => part * zoom / aspect), ...up.map((part) => part * zoom),
      ...back.map((part, n) => -part - (n === 3 ? 2 * near : 0)), ...back.map((part) => -part)];
  }
}
