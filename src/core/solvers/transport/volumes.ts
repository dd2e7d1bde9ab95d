// Graphs of finite volumes, and the two that the fine mesh gives: its cells, and the volumes around its nodes.
import { byNode } from "../../fem/components";
import { pickRows } from "../../linalg/matrix";
import {
  cellAreasOf,
  cellCentres,
  cellCount,
  facetNodes,
  facetsWhere,
  type Mesh,
  sideOf,
  uniformPattern,
} from "../../mesh/mesh";
import { cellsAcross, cellsAtNodes } from "../../mesh/neighbours";
import { copiedToCells, cornerMeans, summedAtNodes } from "../../physics/fields";
import { areasOf } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { State } from "../context";
import { linksOf } from "./links";
import { midpointsOf, sideAt, sideEnds } from "./sides";

export interface Volumes {
  /** The areas. A volume of size 0 takes no part. */
  sizes: Float64Array;
  /** The centres, as x and y in turn. */
  centres: Float64Array;
  /** The two volumes at each inner face. */
  from: Int32Array;
  to: Int32Array;
  /** The share of the way between their centres at which each face lies. The default is a half. */
  shares?: Float64Array;
  /** Each face's length over the distance across it: its diffusive flux for a unit difference. */
  conductances: Float64Array;
  /** The volume at each face on the domain's sides, and that face's position. */
  boundary: Int32Array;
  boundaryPoints: Float64Array;
}

/** A flow on a graph. It must balance in every volume. */
export interface Fluxes {
  /** The flux through each inner face, from `from` to `to`, and out through each boundary face. */
  faces: Float64Array;
  boundary: Float64Array;
  /** The boundary fluxes at the outlet alone, if some of the flow may leave elsewhere. */
  produced?: Float64Array;
  /** The total flow that a unit pressure drop drives. */
  rate?: number;
}

export interface FineVolumes extends Volumes {
  /** The fluxes of a flow that is given by what leaves each cell through each side. */
  fluxesOf(sides: Float64Array): Fluxes;
  /** A copy of a value per volume, as a solution. */
  stateOf(values: Float64Array): State;
  /** A value per fine cell, from one per volume. */
  onCells(values: Float64Array): Float64Array;
}

/** The facets on the domain's sides. */
const outerFacets = (mesh: Mesh): number[] => facetsWhere(mesh, (f) => mesh.facets[f + 2] !== PERFORATIONS);

/** The fine cells as volumes, with a face at each inner edge. */
export function cellVolumes({ mesh }: Pick<Model, "mesh">): FineVolumes {
  const { starts } = mesh.cells;
  const [across, centres, outer] = [cellsAcross(mesh), cellCentres(mesh), outerFacets(mesh)];
  const count = (across.length - mesh.facets.length / 3) / 2;
  const [from, to, owners] = [0, 1, 2].map(() => new Int32Array(count));
  const [shares, conductances] = [0, 1].map(() => new Float64Array(count));
  for (let c = 0, face = 0; c < cellCount(mesh); c++) {
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      const other = across[k];
      if (other < c) continue;
      const { a, length, normal } = sideOf(mesh, c, k - starts[c]);
      const height = (cell: number) =>
        (mesh.points[2 * a] - centres[2 * cell]) * normal[0] +
        (mesh.points[2 * a + 1] - centres[2 * cell + 1]) * normal[1];
      const distance = height(c) - height(other);
      from[face] = c;
      to[face] = other;
      owners[face] = k;
      shares[face] = height(c) / distance;
      conductances[face++] = length / distance;
    }
  }
  return {
    sizes: cellAreasOf(mesh),
    centres,
    from,
    to,
    shares,
    conductances,
    boundary: Int32Array.from(outer, (f) => mesh.facets[f]),
    boundaryPoints: midpointsOf(mesh, outer),
    fluxesOf: (sides) => ({
      faces: shares.map((_, face) => sides[owners[face]]),
      boundary: Float64Array.from(outer, (f) => sides[sideAt(mesh, f)]),
    }),
    stateOf: (values) => ({ field: values.slice(), flat: true }),
    onCells: (values) => values,
  };
}

export interface VertexVolumes extends FineVolumes {
  /** The face that crosses each side of each fine cell. */
  faceAt: Int32Array;
  /** Adds up the halves of each face. A half runs within one cell, from the first node of its side to the second. */
  sumHalves(halves: Float64Array): Float64Array;
}

/**
 * The flux between the corners of each cell, from that through its sides. With a stream function that is linear along
 * each side and has the corners' mean at the centre, it is the difference between the centre and the side's middle.
 */
function halvesOf({ cells: { starts } }: Mesh, sides: Float64Array): Float64Array {
  const halves = new Float64Array(sides.length);
  for (let c = 0; c + 1 < starts.length; c++) {
    let [stream, total] = [0, 0];
    for (let k = starts[c]; k < starts[c + 1]; stream += sides[k++]) {
      halves[k] = -stream - sides[k] / 2;
      total += stream;
    }
    for (let k = starts[c]; k < starts[c + 1]; k++) halves[k] += total / (starts[c + 1] - starts[c]);
  }
  return halves;
}

/** A volume around each node, with a face across each fine edge. Volumes are numbered as the mesh's nodes. */
export function vertexVolumes(model: Model): VertexVolumes {
  const { mesh } = model;
  const { starts, unknowns } = mesh.cells;
  const [across, ends, outer] = [cellsAcross(mesh), sideEnds(mesh), outerFacets(mesh)];
  const count = (across.length + mesh.facets.length / 3) / 2;
  const [from, to, faceAt] = [count, count, across.length].map((length) => new Int32Array(length));
  for (let c = 0, face = 0; c < cellCount(mesh); c++) {
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      if (across[k] >= 0 && across[k] < c) continue;
      from[face] = unknowns[k];
      to[face] = ends[k];
      if (across[k] >= 0) faceAt[across.indexOf(c, starts[across[k]])] = face;
      faceAt[k] = face++;
    }
  }
  const conductances = new Float64Array(count);
  for (const [k, link] of linksOf({ mesh }).sides.entries()) conductances[faceAt[k]] += link;
  const sumHalves = (halves: Float64Array) => {
    const faces = new Float64Array(count);
    for (let k = 0; k < halves.length; k++)
      faces[faceAt[k]] += from[faceAt[k]] === unknowns[k] ? halves[k] : -halves[k];
    return faces;
  };
  const boundary = Int32Array.from(new Set(outer.flatMap((f) => facetNodes(mesh, f))));
  return {
    sizes: summedAtNodes(model, areasOf(model)),
    centres: mesh.points,
    from,
    to,
    // A negative conductance, opposite two obtuse angles, would let values leave their bounds.
    conductances: conductances.map((conductance) => Math.max(0, conductance)),
    boundary,
    boundaryPoints: pickRows(byNode(mesh.points, 2), boundary).data,
    faceAt,
    sumHalves,
    fluxesOf(sides) {
      const leaving = new Float64Array(mesh.cells.size);
      for (const f of outer) for (const node of facetNodes(mesh, f)) leaving[node] += sides[sideAt(mesh, f)] / 2;
      return {
        faces: sumHalves(halvesOf(mesh, sides)),
        boundary: Float64Array.from(boundary, (node) => leaving[node]),
      };
    },
    stateOf: (values) => ({ field: copiedToCells(model, values) }),
    onCells: (values) => cornerMeans(model, values, unknowns),
  };
}

/** What leaves each volume through its faces. */
export function netOutflows({ sizes, from, to }: Volumes, faces: Float64Array): Float64Array {
  const net = new Float64Array(sizes.length);
  for (let face = 0; face < faces.length; face++) {
    net[from[face]] += faces[face];
    net[to[face]] -= faces[face];
  }
  return net;
}

/** The two volumes at each face, in turn, and the neighbours of each volume. */
export function adjacencyOf({ sizes, from, to }: Volumes) {
  const ends = new Int32Array(2 * from.length).map((_, k) => (k % 2 ? to : from)[k >> 1]);
  const { starts, unknowns } = cellsAtNodes(uniformPattern(sizes.length, ends, 2));
  for (let own = 0; own < sizes.length; own++)
    for (let k = starts[own]; k < starts[own + 1]; k++) unknowns[k] = from[unknowns[k]] + to[unknowns[k]] - own;
  return { ends, around: { starts, unknowns } };
}
