// The arrays of an explicit upwind scheme, kept on a heap for a whole run so that no step copies them.
import { type Workspace, withWorkspaceAsync } from "./workspace";

function facesOn(space: Workspace, volumes: number, faces: number) {
  const [first, second] = [4 * volumes + 3 * faces, 3 * faces];
  const start = space.zeros(first + Math.ceil(second / 2));
  const { kernels, doubles } = space;
  const [values, trial, gains, weights] = [0, 1, 2, 3].map(
    (k) => new Float64Array(doubles.buffer, start + 8 * k * volumes, volumes),
  );
  const [flux, forward, backward] = [0, 1, 2].map(
    (k) => new Float64Array(doubles.buffer, start + 8 * (4 * volumes + k * faces), faces),
  );
  const [up, down, behind] = [0, 1, 2].map(
    (k) => new Int32Array(doubles.buffer, start + 8 * first + 4 * k * faces, faces),
  );
  const given = [gains, up, down, flux, behind, forward, backward].map(({ byteOffset }) => byteOffset);
  return {
    ...{ values, trial, gains, weights, flux, forward, backward, up, down, behind },
    /** Fills `gains` with what the faces bring each volume. `at` is `values` or `trial`. */
    gather(at: Float64Array, ratio: number, limited: boolean) {
      (limited ? kernels.limitedGains : kernels.plainGains)(volumes, faces, ratio, at.byteOffset, ...given);
    },
    /** out = kept·values + (1 − kept)(at + step·weights·gains). */
    advance(out: Float64Array, at: Float64Array, step: number, kept = 0) {
      const addresses = [values, at, out, weights, gains].map(({ byteOffset }) => byteOffset);
      kernels.addGains(volumes, step, kept, ...addresses);
    },
  };
}

/** kernels/upwind.ts says what the arrays mean. They are views of the heap, so what is to outlive `work` must be copied. */
export type ResidentFaces = ReturnType<typeof facesOn>;

export const withFaces = <T>(volumes: number, faces: number, work: (arrays: ResidentFaces) => Promise<T>): Promise<T> =>
  withWorkspaceAsync((space) => work(facesOn(space, volumes, faces)));
