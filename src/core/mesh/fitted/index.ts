// The fitted mesher: constrained Delaunay triangles that follow a scene's outlines. It is flat.
import { Arrangement } from "./arrangement";
import { type Chain, chainsOf } from "./chains";
import { type FittedInput, type Frame, frameOf } from "./frame";
import { refine } from "./refine";
import { type Regions, regionsOf } from "./regions";
import { drawRings } from "./rings";
import { drawChains } from "./spacing";
import { next, previous, type Triangulation, triangleOf, VOID } from "./triangulation";

export interface FittedMesh {
  /** x and y of each node, sorted by y and then x. */
  points: Float64Array;
  /** The nodes of each triangle, anticlockwise from its lowest. The triangles are sorted. */
  triangles: Int32Array;
  /** Per triangle, the last layer that covers it, or −1. */
  owner: Int32Array;
}

/** Traces every figure finely, to find what touches what and which outlines show. */
function visibleChains(frame: Frame, layers: FittedInput["layers"]): Chain[] {
  const arrangement = new Arrangement(frame, frame.snap);
  const rings = drawRings(frame, layers, arrangement);
  return chainsOf(regionsOf(frame.box, arrangement.points, arrangement.settle(), rings), frame);
}

/** Triangulates those outlines at the mesh's own spacing. Their new chords may touch, so they are snapped again. */
function coarseRegions(frame: Frame, chains: Chain[], layers: number): Regions {
  const arrangement = new Arrangement(frame, frame.snap / 2);
  drawChains(chains, frame, arrangement);
  const times = (rings: number[], ring: number) => rings.filter((other) => other === ring).length;
  const separates = (rings: number[]) => rings.some((ring) => times(rings, ring) !== times(rings, ~ring));
  const edges = arrangement.settle().filter(({ curve, rings }) => curve.kind === "line" || separates(rings));
  const rings = Array.from({ length: layers + 1 }, (_, ring) => ({ label: ring - 1, evenOdd: false }));
  const regions = regionsOf(frame.box, arrangement.points, edges, rings);
  // Snapping can turn a tiny pocket inside out, which leaves its edges between equal labels.
  const { mesh, segments } = regions;
  for (const { a, b, curve } of segments) {
    const e = mesh.find(a, b);
    if (curve.kind !== "line" && mesh.label[triangleOf(e)] === mesh.label[triangleOf(mesh.twin[e])])
      mesh.segment[e] = mesh.segment[mesh.twin[e]] = -1;
  }
  return regions;
}

/** Numbers what lies outside holes by position alone, so that equal parts of two meshes come out equal. */
function inOrder(mesh: Triangulation): FittedMesh {
  const { x, y, origin, label } = mesh;
  const number = new Int32Array(mesh.vertices).fill(-1);
  const nodes: number[] = [];
  let count = 0;
  for (let t = 0; t < mesh.triangles; t++) {
    if (label[t] === VOID) continue;
    count++;
    for (let e = 3 * t; e < 3 * t + 3; e++) if (number[origin[e]] < 0) number[origin[e]] = nodes.push(origin[e]);
  }
  nodes.sort((a, b) => y[a] - y[b] || x[a] - x[b]);
  const points = new Float64Array(2 * nodes.length);
  nodes.forEach((v, k) => {
    number[v] = k;
    points[2 * k] = x[v];
    points[2 * k + 1] = y[v];
  });
  const triangles = new Int32Array(3 * count);
  const owner = new Int32Array(count);
  let done = 0;
  nodes.forEach((v, k) => {
    const first = done;
    let e = mesh.leaving[v];
    do {
      const b = number[origin[next(e)]];
      const c = number[origin[previous(e)]];
      const own = label[triangleOf(e)];
      if (own !== VOID && b > k && c > k) {
        let t = done++;
        for (; t > first && triangles[3 * t - 2] > b; t--) {
          for (let i = 3 * t; i < 3 * t + 3; i++) triangles[i] = triangles[i - 3];
          owner[t] = owner[t - 1];
        }
        triangles[3 * t] = k;
        triangles[3 * t + 1] = b;
        triangles[3 * t + 2] = c;
        owner[t] = own;
      }
      e = mesh.around(e);
    } while (e !== mesh.leaving[v]);
  });
  return { points, triangles, owner };
}

/** A mesh of well-shaped triangles that follows the box, the lines and the visible outlines of the layers. */
export function fittedMesh(input: FittedInput): FittedMesh {
  const frame = frameOf(input);
  const regions = coarseRegions(frame, visibleChains(frame, input.layers), input.layers.length);
  refine(regions, frame);
  return inOrder(regions.mesh);
}
