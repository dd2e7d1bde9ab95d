import { motionsLeft, tiesOf } from "../../equations/elasticity/motions";
import { unknownPattern } from "../../fem/components";
import { connectedPieces, type ElementMatrix, type Pattern } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { equal, gather } from "../../linalg/matrix";
import { analyse, HELD, type Plan } from "../../linalg/plan";
import { cellCount, facetNodes, orderingCentres } from "../../mesh/mesh";
import { solidPieces } from "../../mesh/neighbours";
import { type Gluable, type Glued, glue } from "../../mesh/patches";
import type { ModelCell } from "../../physics/model";
import { componentsOf, type Operator } from "../../physics/operator";
import { Recent } from "../../runtime/recent";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Point } from "../../scene/figures";

/** What a task needs of a coarse cell. */
export interface Member extends Gluable {
  shapeKey: string;
  origin: Point;
  operator: Operator;
}

export const memberOf = ({ shape, origin, operator, nodes, sharers }: ModelCell): Member => ({
  shapeKey: shape.key,
  origin,
  operator,
  nodes,
  sharers,
});

/** Most local problems of a scene share a few shapes. */
const numberings = new Recent<Pick<Glued, "size" | "maps"> & { pattern: Pattern }>(2e5);
const plans = new Recent<Plan>(2e5);
const pieceCounts = new Recent<number>(1e5);

const isSame = (a: Float64Array | undefined, b: Float64Array) => a === b || (a !== undefined && equal(a, b));

function numberingOf(members: Member[], components: number) {
  const { size, maps } = glue(members);
  const meshes = members.map(({ operator: { mesh } }) => ({ ...mesh, cells: unknownPattern(mesh.cells, components) }));
  const unknowns = new Int32Array(meshes.reduce((count, mesh) => count + mesh.cells.unknowns.length, 0));
  const starts = new Int32Array(meshes.reduce((count, mesh) => count + cellCount(mesh), 1));
  let last = 0;
  meshes.forEach(({ cells }, k) => {
    const first = starts[last];
    gather(maps[k], cells.unknowns, unknowns.subarray(first));
    for (let c = 1; c < cells.starts.length; c++) starts[++last] = first + cells.starts[c];
  });
  return { size, maps, pattern: { size, starts, unknowns } };
}

/** The fine cells of one or a few coarse cells, as one local problem with its own numbering. */
export class Neighbourhood {
  readonly size: number;
  readonly components: number;
  /** For each member, its nodes' numbers here. */
  readonly maps: Int32Array[];
  readonly pattern: Pattern;
  /** Where each member lies against the first, in the units of `orderingCentres`. */
  private readonly shifts: number[][];
  private readonly key: string;

  constructor(readonly members: Member[]) {
    this.components = componentsOf(members[0].operator);
    this.shifts = members.map(({ origin, operator: { mesh } }) =>
      origin.map((x, d) => Math.fround((x - members[0].origin[d]) / (mesh.spacing?.[d] ?? 1))),
    );
    this.key = `${members.map(({ shapeKey }) => shapeKey)} ${this.shifts} ${this.components} ${!members[0].operator.lame}`;
    ({
      size: this.size,
      maps: this.maps,
      pattern: this.pattern,
    } = numberings.get(this.key, members.length * members[0].nodes.length, () =>
      numberingOf(members, this.components),
    ));
  }

  /** The members' own matrices, as one. */
  join(matrixOf: (operator: Operator, member: number) => ElementMatrix): ElementMatrix {
    const parts = this.members.map(({ operator }, k) => matrixOf(operator, k));
    const counts = this.members.map(({ operator }) => cellCount(operator.mesh));
    const write: ElementMatrix["write"] = (element, out, offset) => {
      let own = element;
      let k = 0;
      for (; own >= counts[k]; k++) own -= counts[k];
      parts[k].write(own, out, offset);
    };
    const shared = parts[0].stencils;
    if (
      !shared ||
      parts.some(
        ({ stencils }) =>
          stencils?.length !== shared.length || shared.some(({ matrix }, t) => !isSame(stencils?.[t]?.matrix, matrix)),
      )
    )
      return { pattern: this.pattern, write };
    const stencils = shared.map(({ matrix }, t) => {
      const weights = new Float64Array(this.pattern.starts.length - 1);
      for (let k = 0, first = 0; k < parts.length; first += counts[k++])
        weights.set(parts[k].stencils?.[t].weights ?? [], first);
      return { matrix, weights };
    });
    return { pattern: this.pattern, write, stencils };
  }

  /** Marks the Dirichlet nodes as held, in `roles`. */
  holdFixed(roles: Uint8Array = new Uint8Array(this.size)): Uint8Array {
    this.members.forEach(({ operator: { fixed } }, k) => {
      for (let i = fixed.indexOf(1); i >= 0; i = fixed.indexOf(1, i + 1)) roles[this.maps[k][i]] = HELD;
    });
    return roles;
  }

  /** 1 at the nodes that a cell outside also holds. */
  outer(): Uint8Array {
    return glue(this.members).outer;
  }

  plan(roles: Uint8Array): Plan {
    return plans.get(hashOf(this.key, roles), this.size, () => analyse(this.pattern, this.centres(), roles));
  }

  /** 1 on its outline: where cells outside meet it, and along the domain's boundary but for holes. */
  outline(): Uint8Array {
    const { components } = this;
    const flags = this.outer();
    for (const [k, { operator }] of this.members.entries()) {
      const { facets } = operator.mesh;
      for (let f = 0; f < facets.length; f += 3) {
        if (facets[f + 2] === PERFORATIONS) continue;
        for (const node of facetNodes(operator.mesh, f))
          for (let c = 0; c < components; c++) flags[this.maps[k][components * node + c]] = 1;
      }
    }
    return flags;
  }

  /** How many motions without energy the held unknowns leave: a constant on each separate piece, or its rigid motions and the turns about hinges. */
  freeMotions(roles: Uint8Array): number {
    return pieceCounts.get(hashOf(this.key, roles), 0, () => {
      if (!this.members[0].operator.lame) {
        const { count, piece } = connectedPieces(this.pattern);
        return count - new Set(piece.filter((_, i) => roles[i])).size;
      }
      const { size, starts, unknowns } = this.pattern;
      const { count, piece } = solidPieces({
        cells: { size, starts: starts.map((start) => start / 2), unknowns: unknowns.filter((_, k) => k % 2 === 0) },
      });
      // With two components, the coordinates lie as the unknowns do.
      const points = new Float64Array(this.size);
      for (const [k, { origin, operator }] of this.members.entries())
        for (const [i, unknown] of this.maps[k].entries()) points[unknown] = origin[i % 2] + operator.mesh.points[i];
      return motionsLeft(points, count, tiesOf(this.pattern, piece, roles));
    });
  }

  /** A point per fine cell, for nested dissection. */
  centres(): Float64Array {
    const centres = new Float64Array(2 * (this.pattern.starts.length - 1));
    let next = 0;
    this.members.forEach(({ operator }, k) => {
      const own = orderingCentres(operator.mesh);
      for (let i = 0; i < own.length; i++) centres[next++] = own[i] + this.shifts[k][i % 2];
    });
    return centres;
  }
}
