// AssemblyScript. QR factorisation by Gram–Schmidt.
import { at, axpy, dot, get, scale, set } from "./dense";

function transpose(m: i32, n: i32, from: usize, to: usize): void {
  for (let i = 0; i < m; i++) for (let j = 0; j < n; j++) set(to, j * m + i, get(from, i * n + j));
}

/** A (m × n) ← Q, and R (n × n, zero before) as `orthogonalise` describes. `work` holds mn doubles. */
export function gramSchmidt(m: i32, n: i32, a: usize, r: usize, tolerance: f64, work: usize): void {
  transpose(m, n, a, work);
  for (let j = 0; j < n; j++) {
    const v = at(work, j * m);
    const before = Math.sqrt(dot(m, v, v));
    for (let step = 0; step < 2 * j; step++) {
      const i = step % j;
      const overlap = dot(m, at(work, i * m), v);
      axpy(m, -overlap, at(work, i * m), v);
      set(r, i * n + j, get(r, i * n + j) + overlap);
    }
    const length = Math.sqrt(dot(m, v, v));
    const independent = length > tolerance * before;
    set(r, j * n + j, independent ? length : 0);
    scale(m, independent ? 1 / length : 0, v);
  }
  transpose(n, m, work, a);
}
