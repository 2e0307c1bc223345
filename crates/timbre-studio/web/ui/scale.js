// From values to positions and back, and where an axis has its marks.

/**
 * @typedef {"linear" | "log" | "root"} Warp The root gives small values more room, and keeps the
 *   sign.
 */

/** @type {Record<Warp, [(value: number) => number, (warped: number) => number]>} */
const WARPS = {
  linear: [(value) => value, (warped) => warped],
  log: [Math.log, Math.exp],
  root: [
    (value) => Math.sign(value) * Math.sqrt(Math.abs(value)),
    (warped) => warped * Math.abs(warped),
  ],
};

export class Scale {
  #warp;
  #origin;
  #slope;

  /**
   * @param {readonly number[]} span The lowest and the highest value.
   * @param {readonly number[]} ends Their positions.
   * @param {Warp} warp
   */
  constructor(span, ends, warp = "linear") {
    this.span = span;
    this.ends = ends;
    this.#warp = warp;
    this.#origin = WARPS[warp][0](span[0]);
    this.#slope = (ends[1] - ends[0]) / (WARPS[warp][0](span[1]) - this.#origin);
  }

  /** @param {number} value */
  at(value) {
    return this.ends[0] + this.#slope * (WARPS[this.#warp][0](value) - this.#origin);
  }

  /** @param {number} position */
  value(position) {
    return WARPS[this.#warp][1](this.#origin + (position - this.ends[0]) / this.#slope);
  }

  /** @param {number} value */
  holds(value) {
    return this.span[0] <= value && value <= this.span[1];
  }

  /** @param {number} gap The least distance between two marks. */
  marks(gap) {
    const [low, high] = this.span;
    if (this.#warp === "linear" || (this.#warp === "log" && high < 4 * low))
      return this.#evenMarks(gap);
    // The roundest come first, and the others fill what room is left.
    const top = Math.ceil(Math.log10(Math.max(high, -low)));
    const round = [1, 5, 2].flatMap((digit) =>
      [0, 1, 2, 3, 4].map((down) => digit * 10 ** (top - down)),
    );
    /** @type {number[]} */
    const marks = [];
    for (const value of [0, ...round.flatMap((one) => [one, -one])].filter((one) =>
      this.holds(one),
    )) {
      if (marks.every((other) => Math.abs(this.at(other) - this.at(value)) >= gap))
        marks.push(value);
    }
    return marks;
  }

  /** @param {number} gap */
  #evenMarks(gap) {
    const [low, high] = this.span;
    const least = (gap * (high - low)) / Math.abs(this.ends[1] - this.ends[0]);
    const unit = 10 ** Math.floor(Math.log10(least));
    const step = unit * ([1, 2, 5].find((digit) => digit * unit >= least) ?? 10);
    const marks = [];
    for (let index = Math.ceil(low / step); index * step <= high + 1e-9 * step; index += 1)
      marks.push(index * step);
    return marks;
  }
}
