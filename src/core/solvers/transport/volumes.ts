// Finite volumes as a graph, and the two graphs that a fine mesh has: its cells, and the volumes around its nodes.
import { sum } from "../../linalg/matrix";
import { cellAreasOf, cellCentres, cellCount, facetNodes, type Mesh, sideOf } from "../../mesh/mesh";
import { cellsAcross } from "../../mesh/neighbours";
import { cellMeans, copiedToCells, summedAtNodes } from "../../physics/fields";
import { areasOf } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { State } from "../context";
import { linksOf } from "./links";

export interface Volumes {
  /** Areas. A volume of size 0 takes no part. */
  sizes: Float64Array;
  /** x, y per volume. */
  centres: Float64Array;
  /** The two volumes at each face. */
  from: Int32Array;
  to: Int32Array;
  /** How far along the way between their centres each face lies. Left out, it is half. */
  shares?: Float64Array;
  /** Each face's length over the distance across it: its diffusive flux for a unit difference. */
  conductances: Float64Array;
  /** The volume at each port, which is a piece of the domain's sides, and x, y there. */
  ports: Int32Array;
  portPoints: Float64Array;
}

/** A flow on a graph. It must balance in every volume. */
export interface Fluxes {
  /** From `from` to `to`. */
  faces: Float64Array;
  /** Outwards. */
  ports: Float64Array;
  /** The same at the outlet alone, if some of the flow may leave elsewhere. */
  produced?: Float64Array;
  /** The total flow that a unit pressure drop drives. */
  rate?: number;
}

export interface FineVolumes extends Volumes {
  /** For each side of each fine cell, laid out like the cells' nodes, the face that it adds to, or −1. */
  faceAt: Int32Array;
  /** The fluxes of a flow that is given by what leaves each cell through each side. */
  fluxesOf(sides: Float64Array): Fluxes;
  /** A value per volume as a solution. It copies them. */
  stateOf(values: Float64Array): State;
  /** And as a value per fine cell. */
  onCells(values: Float64Array): Float64Array;
}

export const inflowOf = ({ ports }: Pick<Fluxes, "ports">): number => -sum(ports.filter((flux) => flux < 0));

/** The entries of `mesh.facets` that lie on the domain's sides. */
const outerFacets = ({ facets }: Mesh): number[] =>
  Array.from({ length: facets.length / 3 }, (_, f) => 3 * f).filter((f) => facets[f + 2] !== PERFORATIONS);

/** Where a facet is among the sides of all cells. */
export const sideAt = ({ cells, facets }: Mesh, f: number): number => cells.starts[facets[f]] + facets[f + 1];

export function cellVolumes({ mesh }: Pick<Model, "mesh">): FineVolumes {
  const { starts } = mesh.cells;
  const [across, centres, outer] = [cellsAcross(mesh), cellCentres(mesh), outerFacets(mesh)];
  const count = (across.length - mesh.facets.length / 3) / 2;
  const [from, to, owners] = [0, 1, 2].map(() => new Int32Array(count));
  const [shares, conductances] = [0, 1].map(() => new Float64Array(count));
  const faceAt = new Int32Array(across.length).fill(-1);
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
      conductances[face] = length / distance;
      faceAt[k] = faceAt[across.indexOf(c, starts[other])] = face++;
    }
  }
  const middles = outer.flatMap((f) => {
    const [a, b] = facetNodes(mesh, f);
    return [0, 1].map((d) => (mesh.points[2 * a + d] + mesh.points[2 * b + d]) / 2);
  });
  return {
    sizes: cellAreasOf(mesh),
    centres,
    from,
    to,
    shares,
    conductances,
    ports: Int32Array.from(outer, (f) => mesh.facets[f]),
    portPoints: Float64Array.from(middles),
    faceAt,
    fluxesOf: (sides) => ({
      faces: shares.map((_, face) => sides[owners[face]]),
      ports: Float64Array.from(outer, (f) => sides[sideAt(mesh, f)]),
    }),
    stateOf: (values) => ({ field: values.slice(), flat: true }),
    onCells: (values) => values,
  };
}

export interface VertexVolumes extends FineVolumes {
  /** Adds up the halves of each face. A half runs within one cell, from the first node of its side to the second. */
  joined(halves: Float64Array): Float64Array;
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
  const [across, outer] = [cellsAcross(mesh), outerFacets(mesh)];
  const count = (across.length + mesh.facets.length / 3) / 2;
  const [from, to, faceAt] = [count, count, across.length].map((length) => new Int32Array(length));
  for (let c = 0, face = 0; c < cellCount(mesh); c++) {
    for (let k = starts[c]; k < starts[c + 1]; k++) {
      if (across[k] >= 0 && across[k] < c) continue;
      from[face] = unknowns[k];
      to[face] = unknowns[k + 1 < starts[c + 1] ? k + 1 : starts[c]];
      if (across[k] >= 0) faceAt[across.indexOf(c, starts[across[k]])] = face;
      faceAt[k] = face++;
    }
  }
  const conductances = new Float64Array(count);
  for (const [k, link] of linksOf({ mesh }).sides.entries()) conductances[faceAt[k]] += link;
  const joined = (halves: Float64Array) => {
    const faces = new Float64Array(count);
    for (let k = 0; k < halves.length; k++)
      faces[faceAt[k]] += from[faceAt[k]] === unknowns[k] ? halves[k] : -halves[k];
    return faces;
  };
  const ports = Int32Array.from(new Set(outer.flatMap((f) => facetNodes(mesh, f))));
  return {
    sizes: summedAtNodes(model, areasOf(model)),
    centres: mesh.points,
    from,
    to,
    // A negative one, opposite two obtuse angles, would let values leave their bounds.
    conductances: conductances.map((conductance) => Math.max(0, conductance)),
    ports,
    portPoints: new Float64Array(2 * ports.length).map((_, k) => mesh.points[2 * ports[k >> 1] + (k % 2)]),
    faceAt,
    joined,
    fluxesOf(sides) {
      const leaving = new Float64Array(mesh.cells.size);
      for (const f of outer) for (const node of facetNodes(mesh, f)) leaving[node] += sides[sideAt(mesh, f)] / 2;
      return { faces: joined(halvesOf(mesh, sides)), ports: Float64Array.from(ports, (node) => leaving[node]) };
    },
    stateOf: (values) => ({ field: copiedToCells(model, values) }),
    onCells: (values) => cellMeans(model, copiedToCells(model, values)),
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
