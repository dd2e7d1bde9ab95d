// The cut mesh, which is flat: the grid's triangles, each split where an outline crosses its sides.
import { binOf } from "../linalg/matrix";
import { between, boxOf, type Piece, type Point, piecesOf, pointIn } from "../scene/figures";
import { figuresOf } from "../scene/generators";
import { type Geometry, settingOf } from "../scene/geometry";
import type { Path, Warning } from "../scene/refusal";
import type { Shape } from "../scene/shapes";
import { Coverer } from "./cover";
import type { FittedMesh } from "./fitted";
import { fineSpacing, type Grid, gridPoints, gridTriangles } from "./grid";

interface Layer {
  shape: Shape;
  path: Path;
}

/** The share of an edge within which a crossing moves onto its end. A thinner sliver would only cost digits. */
const AT_NODE = 1e-4;
/** Figures are sorted into this many squares a side, so that a crossing tests only those nearby. */
const BUCKETS = 64;

/** The last layer that covers each node, or −1. The nodes are the centres of a grid that is half a cell wider. */
function ownersOfNodes(scene: Geometry, grid: Grid, layers: Layer[], warnings: Warning[]): Int32Array {
  const [hx, hy] = fineSpacing(grid);
  const wider: Grid = {
    ...grid,
    origin: [grid.origin[0] - hx / 2, grid.origin[1] - hy / 2],
    size: [grid.size[0] + hx, grid.size[1] + hy],
    fine: [grid.fine[0] + 1, grid.fine[1] + 1],
  };
  const coverer = new Coverer(scene, { grid: wider }, true, "fine node");
  const owners = new Int32Array(coverer.finder.count).fill(-1);
  for (const [k, { shape, path }] of layers.entries())
    if (shape.type !== "pixels" && shape.type !== "group")
      coverer.cover(shape, path, (node) => owners.fill(k, node, node + 1));
  warnings.push(...coverer.warnings);
  return owners;
}

/** Finds where a layer ends on the way from a point inside it to one outside, as a share of that way. */
function outlineFinder(scene: Geometry, grid: Grid, { shape, path }: Layer): (from: Point, to: Point) => number {
  const spacing = fineSpacing(grid);
  const bucket = (at: number, d: number) => binOf(((at - grid.origin[d]) / grid.size[d]) * BUCKETS, BUCKETS);
  const near = new Map<number, Piece[][]>();
  for (const figure of figuresOf(shape, settingOf(scene), path)) {
    const pieces = piecesOf(figure, 1e-10 * Math.min(...spacing));
    const [i0, j0, i1, j1] = boxOf(figure).map((at, k) => bucket(at + (k < 2 ? -1 : 1) * spacing[k % 2], k % 2));
    for (let j = j0; j <= j1; j++)
      for (let key = j * BUCKETS + i0; key <= j * BUCKETS + i1; key++)
        near.get(key)?.push(pieces) ?? near.set(key, [pieces]);
  }
  return (from, to) => {
    const reaches = ({ box }: Piece) =>
      from.every((at, d) => box[d] <= Math.max(at, to[d]) && box[d + 2] >= Math.min(at, to[d]));
    const figures = (near.get(bucket(from[1], 1) * BUCKETS + bucket(from[0], 0)) ?? []).map((pieces) =>
      pieces.filter(reaches),
    );
    let [inside, outside] = [0, 1];
    for (let step = 0; step < 52; step++) {
      const middle = (inside + outside) / 2;
      const [x, y] = between(from, to, middle);
      if (figures.some((pieces) => pieces.findLast(({ contains }) => contains(x, y))?.erase === false)) inside = middle;
      else outside = middle;
    }
    return inside;
  };
}

/** The layers are the features and then the holes, whose triangles are left out unless `meshHoles`. */
export function cutMesh(scene: Geometry, grid: Grid, meshHoles: boolean, warnings: Warning[]): FittedMesh {
  const { features } = scene.medium;
  const layers: Layer[] = [
    ...features.map(({ shape }, k) => ({ shape, path: ["medium", "features", k] })),
    ...scene.perforations.map((shape, k) => ({ shape, path: ["perforations", k] })),
  ];
  const owners = ownersOfNodes(scene, grid, layers, warnings);
  const finders: ReturnType<typeof outlineFinder>[] = [];
  const points = Array.from(gridPoints(grid));

  const crossings = new Map<number, number>();
  const crossingOf = (a: number, b: number): number => {
    // The later layer lies on top, so the outline is its own.
    if (owners[a] < owners[b]) return crossingOf(b, a);
    const known = crossings.get(a * owners.length + b);
    if (known !== undefined) return known;
    finders[owners[a]] ??= outlineFinder(scene, grid, layers[owners[a]]);
    const [from, to] = [pointIn(points, a), pointIn(points, b)];
    const share = finders[owners[a]](from, to);
    const node = share < AT_NODE ? a : share > 1 - AT_NODE ? b : points.push(...between(from, to, share)) / 2 - 1;
    crossings.set(a * owners.length + b, node);
    return node;
  };

  const [triangles, owner]: number[][] = [[], []];
  const add = (layer: number, nodes: number[]) => {
    if (layer >= features.length && !meshHoles) return;
    triangles.push(...nodes);
    owner.push(layer);
  };
  const whole = gridTriangles(grid, scene.mesh.diagonal ?? "rising");
  for (let t = 0; t < whole.length; t += 3) {
    const corner = (k: number) => whole[t + (k % 3)];
    // The corners are rotated so that b and d lie in the same layer, if any two do.
    const first = [0, 1, 2].find((k) => owners[corner(k + 1)] === owners[corner(k + 2)]) ?? 0;
    const [a, b, d] = [corner(first), corner(first + 1), corner(first + 2)];
    if (owners[a] === owners[b]) {
      add(owners[a], [a, b, d]);
      continue;
    }
    const [p, r, q] = [crossingOf(a, b), owners[b] === owners[d] ? -1 : crossingOf(b, d), crossingOf(a, d)];
    const isNew = (node: number) => node >= owners.length;
    // A fan from a new node has no flat triangle, whichever crossings have moved onto corners.
    const ring = [a, p, b, r, d, q].filter((node, k) => k % 2 === 0 || isNew(node));
    const start = Math.max(0, ring.findIndex(isNew));
    for (let k = 1; k + 1 < ring.length; k++) {
      const nodes = [0, k, k + 1].map((step) => ring[(start + step) % ring.length]);
      const clear = nodes.find((node) => ![p, r, q].includes(node));
      add(clear === undefined ? Math.min(owners[a], owners[b], owners[d]) : owners[clear], nodes);
    }
  }
  return { points: Float64Array.from(points), triangles: Int32Array.from(triangles), owner: Int32Array.from(owner) };
}
