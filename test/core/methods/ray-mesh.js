/** Anticlockwise round the square of side 1 about the origin, from its lower right corner. */
function onSquare(share) {
  const along = ((4 * share) % 1) - 0.5;
  return [
    [0.5, along],
    [-along, 0.5],
    [-0.5, -along],
    [along, -0.5],
  ][Math.floor(4 * share) % 4];
}

/**
 * The unit square without a disc of radius 0.3 in each of its periods, as an imported mesh. Rays from each centre to
 * evenly spaced points of the period's outline are cut into layers, with diagonals that mirror from octant to octant.
 */
export function rayMesh(across, rays, layers) {
  const [points, cells, numbers] = [[], [], new Map()];
  const node = (period, ray, layer) => {
    const [x, y] = onSquare(ray / rays);
    const scale = layer / layers + ((1 - layer / layers) * 0.3) / Math.hypot(x, y);
    const place = [(period % across) + scale * x, Math.floor(period / across) + scale * y].map(
      (t) => (t + 0.5) / across,
    );
    const key = String(place.map((t) => Math.round(1e9 * t)));
    if (!numbers.has(key)) numbers.set(key, points.push(...place) / 2 - 1);
    return numbers.get(key);
  };
  for (let period = 0; period < across ** 2; period++) {
    for (let k = 0; k < rays * layers; k++) {
      const [ray, layer] = [Math.floor(k / layers), k % layers];
      const [a, b] = [node(period, ray, layer), node(period, ray, layer + 1)];
      const [c, d] = [node(period, ray + 1, layer + 1), node(period, ray + 1, layer)];
      cells.push(...(Math.floor((8 * ray) / rays) % 2 ? [a, b, d, -1, b, c, d, -1] : [a, b, c, -1, a, c, d, -1]));
    }
  }
  return { points, cells };
}
