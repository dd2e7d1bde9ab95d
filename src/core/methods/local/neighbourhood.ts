import type { ElementMatrix, Pattern } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { analyse, HELD, type Plan } from "../../linalg/plan";
import { cellCount, orderingCentres, uniformPattern } from "../../mesh/mesh";
import { type Gluable, type Glued, glue } from "../../mesh/patches";
import { REFERENCE_CELLS } from "../../mesh/reference";
import type { Operator } from "../../problems/diffusion";
import type { Cell } from "../../problems/model";
import type { Point } from "../../scene/figures";

/** What a task needs of a coarse cell. */
export interface Member extends Gluable {
  shapeKey: string;
  origin: Point;
  operator: Operator;
}

export const memberOf = ({ shape, origin, operator, nodes, sharers }: Cell): Member => ({
  shapeKey: shape.key,
  origin,
  operator,
  nodes,
  sharers,
});

/** Symbolic factorisations of small problems, by shape. Most patches of a scene share a few. */
const plans = new Map<string, Plan>();
const MOST_PLANS = 64;
const LARGEST_REMEMBERED = 20_000;

/** The fine cells of one or a few coarse cells, as one local problem with its own numbering. */
export class Neighbourhood implements Glued {
  readonly size: number;
  readonly maps: Int32Array[];
  readonly outer: Uint8Array;
  readonly pattern: Pattern;

  constructor(private readonly members: Member[]) {
    ({ size: this.size, maps: this.maps, outer: this.outer } = glue(members));
    const meshes = members.map(({ operator }) => operator.mesh);
    const unknowns = new Int32Array(meshes.reduce((count, mesh) => count + mesh.cells.unknowns.length, 0));
    let next = 0;
    meshes.forEach(({ cells }, k) => {
      const map = this.maps[k];
      for (let i = 0; i < cells.unknowns.length; i++) unknowns[next++] = map[cells.unknowns[i]];
    });
    this.pattern = uniformPattern(this.size, unknowns, REFERENCE_CELLS[meshes[0].kind].corners.length);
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
    return { pattern: this.pattern, write };
  }

  /** Marks the Dirichlet nodes as held, in `roles`. */
  holdFixed(roles: Uint8Array = new Uint8Array(this.size)): Uint8Array {
    this.members.forEach(({ operator: { fixed } }, k) => {
      for (let i = 0; i < fixed.length; i++) if (fixed[i]) roles[this.maps[k][i]] = HELD;
    });
    return roles;
  }

  plan(roles: Uint8Array): Plan {
    const shifts = this.members.map(({ origin, operator: { mesh } }) =>
      origin.map((x, d) => Math.round((1e3 * (x - this.members[0].origin[d])) / (mesh.spacing?.[d] ?? 1)) / 1e3),
    );
    const key = hashOf(...this.members.map(({ shapeKey }) => shapeKey), String(shifts), roles);
    const plan = plans.get(key) ?? analyse(this.pattern, this.centres(shifts), roles);
    plans.delete(key);
    if (this.size <= LARGEST_REMEMBERED) plans.set(key, plan);
    if (plans.size > MOST_PLANS) plans.delete(plans.keys().next().value as string);
    return plan;
  }

  private centres(shifts: number[][]): Float64Array {
    const centres = new Float64Array(2 * (this.pattern.starts.length - 1));
    let next = 0;
    this.members.forEach(({ operator }, k) => {
      const own = orderingCentres(operator.mesh);
      for (let i = 0; i < own.length; i++) centres[next++] = own[i] + shifts[k][i % 2];
    });
    return centres;
  }
}
