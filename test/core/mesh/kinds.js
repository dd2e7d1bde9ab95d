// One small mesh of every kind.
import { seededRandom } from "../../../src/core/linalg/random";
import { PARTITIONS } from "../../../src/core/scene/mesh-options";

/** The unit square in jittered quadrilaterals, of which a third are cut into triangles and some run clockwise. */
export function jittered(n) {
  const random = seededRandom(7);
  const points = Array.from({ length: (n + 1) ** 2 }, (_, k) =>
    [k % (n + 1), Math.floor(k / (n + 1))].map((i) => (i + (i % n ? 0.4 * (random() - 0.5) : 0)) / n),
  ).flat();
  const cells = Array.from({ length: n * n }, (_, k) => {
    const a = k + Math.floor(k / n);
    const [b, c, d] = [a + 1, a + n + 2, a + n + 1];
    return k % 3 ? (k % 5 ? [a, b, c, d] : [d, c, b, a]) : [a, b, c, -1, a, d, c, -1];
  }).flat();
  const lines = Array.from({ length: n / 2 }, (_, k) => [k, k + 1]).flat();
  return { points, cells, lineGroups: [{ name: "half", lines }] };
}

export const MESHES = {
  quads: {},
  "uneven quads": { fine: [26, 23] },
  triangles: { cells: "triangles" },
  "falling triangles": { cells: "triangles", diagonal: "falling" },
  fitted: { cells: "fitted" },
  imported: { cells: "imported", data: jittered(24) },
};
/** These are tried under fewer partitions: the first is a variant of the triangles, and the second is no square. */
export const FURTHER_MESHES = { cut: { cells: "cut" }, disc: { cells: "disc", coarse: [4, 4], refine: 8 } };
export const EVERY = Object.keys(MESHES).flatMap((name) =>
  Object.keys(PARTITIONS).map((partition) => [name, partition]),
);
