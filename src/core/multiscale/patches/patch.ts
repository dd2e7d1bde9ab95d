// A patch: some coarse cells that are glued into one local problem.

import { repeated, unknownPattern, unknownsAt } from "../../fem/components";
import { sharedStencils } from "../../linalg/block-product";
import type { ElementMatrix, ElementWriter, Pattern } from "../../linalg/elements";
import { hashOf } from "../../linalg/hash";
import { gather } from "../../linalg/matrix";
import { analyse, FIXED, type Plan } from "../../linalg/plan";
import { cellCount, facetNodes, type Mesh, orderingCentres } from "../../mesh/mesh";
import type { Partition } from "../../mesh/partition";
import type { Model } from "../../physics/model";
import { componentsOf, formsOf, type Operator } from "../../physics/operator";
import { digest, identify } from "../../runtime/digest";
import { perObject, Recent } from "../../runtime/recent";
import { perforationsOf } from "../../scene/boundary-names";
import { Contacts, type Gluing, glue, type Numbering } from "./gluing";

/** A patch as a task's input. It does not say where it lies, so equal patches share one run. */
export interface Patch {
  operators: Operator[];
  /** The origin of each cell's mesh, usually relative to that of the first cell. */
  offsets: number[][];
  /** It counts nodes, whatever the number of components. */
  gluing: Gluing;
}

/** How the cells of each patch of a partition lie and meet. A new medium finds these, and their digests, already made. */
const layoutsOf = perObject(({ coarseCells }: Partition) => {
  const [contacts, known] = [new Contacts(coarseCells), new Map<string, Omit<Patch, "operators">>()];
  return (ids: number[]) => {
    const name = ids.join();
    if (!known.has(name)) {
      const { origin: first, shape } = coarseCells[ids[0]];
      const { spacing } = shape.mesh;
      // Rounding to whole fine cells makes equal patches equal to the last bit.
      const rounded = (x: number, axis: number) => (spacing ? Math.round(x / spacing[axis]) * spacing[axis] : x);
      const offsets = ids.map((id) => coarseCells[id].origin.map((x, axis) => rounded(x - first[axis], axis)));
      identify(offsets, digest(offsets));
      known.set(name, { offsets, gluing: contacts.gluingOf(ids) });
    }
    return known.get(name) as Omit<Patch, "operators">;
  };
});

/** The patch of some coarse cells, with their own operators or with others on the same meshes. */
export function patchOf(
  { partition, cells }: Pick<Model, "partition" | "cells">,
  ids: number[],
  operatorOf = (id: number) => cells[id].operator,
): Patch {
  if (ids.length === 1) return cellPatch(operatorOf(ids[0]), partition.coarseCells[ids[0]].sharers);
  return { operators: ids.map(operatorOf), ...layoutsOf(partition)(ids) };
}

const NO_PAIRS = new Int32Array(0);

/** The patch of one mesh. `sharers` is above 1 at the nodes that `outer` is to report. */
export const cellPatch = (operator: Operator, sharers?: Uint8Array): Patch => ({
  operators: [operator],
  offsets: [Array(operator.mesh.dimension).fill(0)],
  gluing: { pairs: NO_PAIRS, common: [], sharers: sharers ? [sharers] : [] },
});

/** Most patches of a scene have one of a few shapes, so each thread remembers what depends on the shape alone. */
const numberings = new Recent<Numbering & { pattern: Pattern }>(2e5);
const plans = new Recent<Plan>(2e5);
const motionCounts = new Recent<number>(1e5);

/** The digest of a mesh without its boundary facets, so that cells on the domain's sides have the shape of those inside. */
const shapeOfMesh = perObject(({ cells, points, spacing }: Mesh) => hashOf(digest([cells, points, spacing])));

function numberingOf({ operators, gluing }: Patch, components: number) {
  const counts = operators.map(({ mesh }) => mesh.cells.size);
  const nodes = glue(gluing, counts);
  const size = components * nodes.size;
  const maps = nodes.maps.map((map) => unknownsAt(map, components));
  const patterns = operators.map(({ mesh }) => unknownPattern(mesh.cells, components));
  const unknowns = new Int32Array(patterns.reduce((count, own) => count + own.unknowns.length, 0));
  const starts = new Int32Array(operators.reduce((count, { mesh }) => count + cellCount(mesh), 1));
  let last = 0;
  patterns.forEach((own, k) => {
    const first = starts[last];
    gather(maps[k], own.unknowns, unknowns.subarray(first));
    for (let c = 1; c < own.starts.length; c++) starts[++last] = first + own.starts[c];
  });
  return { size, maps, outer: repeated(nodes.outer, components), pattern: { size, starts, unknowns } };
}

/** A patch with its unknowns numbered, ready to be assembled. Tasks make it from a `Patch`. */
export class GluedPatch {
  readonly operators: Operator[];
  readonly offsets: number[][];
  readonly size: number;
  readonly components: number;
  /** For each coarse cell, the numbers of its unknowns in the patch. */
  readonly maps: Int32Array[];
  readonly pattern: Pattern;
  private readonly shared: Uint8Array;
  /** The digest of the patch without its coefficients. */
  private readonly shape: string;

  constructor(patch: Patch) {
    const { operators, offsets, gluing } = patch;
    this.operators = operators;
    this.offsets = offsets;
    this.components = componentsOf(operators[0]);
    this.shape = `${operators.map(({ mesh }) => shapeOfMesh(mesh))} ${digest(offsets)} ${digest(gluing)} ${this.components}`;
    const numbering = numberings.get(this.shape, operators.length * operators[0].fixed.length, () =>
      numberingOf(patch, this.components),
    );
    ({ size: this.size, maps: this.maps, pattern: this.pattern, outer: this.shared } = numbering);
  }

  /** The sum of a matrix from each coarse cell. Stencils that all of them share are kept, since they are faster to apply. */
  join(matrixOf: (operator: Operator, cell: number) => ElementMatrix): ElementMatrix {
    const parts = this.operators.map((operator, k) => matrixOf(operator, k));
    const counts = this.operators.map(({ mesh }) => cellCount(mesh));
    const write: ElementWriter = (element, out, offset) => {
      let own = element;
      let k = 0;
      for (; own >= counts[k]; k++) own -= counts[k];
      parts[k].write(own, out, offset);
    };
    return { pattern: this.pattern, write, stencils: sharedStencils(parts) };
  }

  /** Marks the Dirichlet unknowns in `roles`, and returns it. */
  dirichletRoles(roles: Uint8Array = new Uint8Array(this.size)): Uint8Array {
    this.operators.forEach(({ fixed }, k) => {
      for (let i = fixed.indexOf(1); i >= 0; i = fixed.indexOf(1, i + 1)) roles[this.maps[k][i]] = FIXED;
    });
    return roles;
  }

  /** A new array with 1 at the unknowns that a cell outside the patch also has. */
  outer(): Uint8Array {
    return this.shared.slice();
  }

  /** The symbolic factorisation for these roles of the unknowns. */
  plan(roles: Uint8Array): Plan {
    return plans.get(hashOf(this.shape, roles), this.size, () => analyse(this.pattern, this.centres(), roles));
  }

  /** 1 on the patch's outline: where cells outside meet it, and on the domain's boundary except at holes. */
  outline(): Uint8Array {
    const { components } = this;
    const flags = this.outer();
    for (const [k, operator] of this.operators.entries()) {
      const { facets } = operator.mesh;
      for (let f = 0; f < facets.length; f += 3) {
        if (facets[f + 2] === perforationsOf(operator.mesh)) continue;
        for (const node of facetNodes(operator.mesh, f))
          for (let c = 0; c < components; c++) flags[this.maps[k][components * node + c]] = 1;
      }
    }
    return flags;
  }

  /** The dimension of the null space that the Dirichlet unknowns leave: a constant on each separate piece, or its rigid motions. */
  freeMotions(roles: Uint8Array): number {
    const [{ nullSpace }, { dimension }] = [formsOf(this.operators[0]), this.operators[0].mesh];
    return motionCounts.get(hashOf(this.shape, roles, digest(nullSpace)), 0, () =>
      nullSpace.count(this.pattern, roles, dimension, () => this.points()),
    );
  }

  /** The roles for functions that vanish at Dirichlet unknowns and where the patch meets other cells. */
  interiorRoles(): Uint8Array {
    return this.dirichletRoles(this.outer());
  }

  /** The coordinates of the nodes. */
  points(): Float64Array {
    const { components, offsets, maps } = this;
    const dimension = offsets[0].length;
    const points = new Float64Array((dimension * this.size) / components);
    for (const [k, { mesh }] of this.operators.entries())
      for (let i = 0; i < mesh.cells.size; i++)
        for (let d = 0, to = (dimension * maps[k][components * i]) / components; d < dimension; d++)
          points[to + d] = offsets[k][d] + mesh.points[dimension * i + d];
    return points;
  }

  /** A point per fine cell, for nested dissection. */
  centres(): Float64Array {
    const centres = new Float64Array(this.offsets[0].length * (this.pattern.starts.length - 1));
    let next = 0;
    this.operators.forEach(({ mesh }, k) => {
      const own = orderingCentres(mesh);
      const shift = this.offsets[k].map((x, axis) =>
        Math.fround((x - this.offsets[0][axis]) / (mesh.spacing?.[axis] ?? 1)),
      );
      for (let i = 0; i < own.length; i++) centres[next++] = own[i] + shift[i % shift.length];
    });
    return centres;
  }
}

export const gluedCell = (operator: Operator): GluedPatch => new GluedPatch(cellPatch(operator));
