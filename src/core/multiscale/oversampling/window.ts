// A window on a regular grid, which may reach past the grid's sides.
import { stridesOf } from "../../mesh/grid";

/**
 * The numbers of a window's entries in an array of the shape `whole`, with x running fastest. The window starts at the
 * indices `first` and has the shape `counts`. Entries past a side are −1, or with `wraps` those of a periodic array.
 */
export function windowOf(whole: number[], first: number[], counts: number[], wraps = false): Int32Array {
  return stridesOf(whole).reduce((lower, stride, d) => {
    const numbers = new Int32Array(lower.length * counts[d]).fill(-1);
    for (let n = 0, at = first[d]; n < counts[d]; n++, at++) {
      const i = at - Math.floor(at / whole[d]) * whole[d];
      if (wraps || i === at)
        for (let k = 0; k < lower.length; k++) if (lower[k] >= 0) numbers[n * lower.length + k] = lower[k] + i * stride;
    }
    return numbers;
  }, Int32Array.of(0));
}
