import { BufferAttribute, BufferGeometry } from "three";

/**
 * The unit square in tiles that share no vertices, so that a surface can open where a field jumps.
 * `inward` points from a tile's outline into it, and is zero elsewhere.
 */
export function tileFacets(across: number, up: number, facets: number): BufferGeometry {
  const side = facets + 1;
  const [columns, rows] = [across * side, up * side];
  const [position, inward] = [new Float32Array(3 * columns * rows), new Float32Array(2 * columns * rows)];
  const index = new Uint32Array(6 * across * up * facets ** 2);
  const along = (k: number, tiles: number) => (Math.floor(k / side) + (k % side) / facets) / tiles;
  const turn = (k: number) => Number(k % side === 0) - Number(k % side === facets);
  for (let j = 0, k = 0, next = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++, k++) {
      position.set([along(i, across), along(j, up)], 3 * k);
      inward.set([turn(i), turn(j)], 2 * k);
      if (i % side < facets && j % side < facets)
        index.set([k, k + 1, k + columns + 1, k, k + columns + 1, k + columns], 6 * next++);
    }
  }
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(position, 3))
    .setAttribute("inward", new BufferAttribute(inward, 2))
    .setIndex(new BufferAttribute(index, 1));
}
