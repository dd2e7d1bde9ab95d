// AssemblyScript. Products with a matrix held as a sum of dense elements.
import { at, int } from "./dense";

/** Y += AX, where X and Y have `width` columns, a multiple of four. */
export function applyElements(
  elements: i32,
  starts: usize,
  unknowns: usize,
  values: usize,
  x: usize,
  y: usize,
  width: i32,
): void {
  let entries = values;
  for (let e = 0; e < elements; e++) {
    const first = int(starts, e);
    const last = int(starts, e + 1);
    for (let i = first; i < last; i++) {
      const row = at(y, int(unknowns, i) * width);
      for (let column = 0; column < width; column += 4) {
        let low = v128.load(at(row, column));
        let high = v128.load(at(row, column), 16);
        for (let j = first; j < last; j++) {
          const entry = v128.load64_splat(at(entries, j - first));
          const from = at(x, int(unknowns, j) * width + column);
          low = f64x2.add(low, f64x2.mul(entry, v128.load(from)));
          high = f64x2.add(high, f64x2.mul(entry, v128.load(from, 16)));
        }
        v128.store(at(row, column), low);
        v128.store(at(row, column), high, 16);
      }
      entries = at(entries, last - first);
    }
  }
}
