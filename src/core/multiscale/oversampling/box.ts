import { hashOf } from "../../linalg/hash";
import { type Matrix, pickRows, zeros } from "../../linalg/matrix";
import { type Diagonal, fineSpacing } from "../../mesh/grid";
import { latticeHats } from "../../mesh/lattice";
import { GAUSS } from "../../mesh/reference";
import type { Model, ModelCell } from "../../physics/model";
import type { Request, Task } from "../../runtime/runner";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Box, Point } from "../../scene/figures";
import { extend, localKey } from "../patches/extension";
import { type Member, memberOf, Neighbourhood } from "../patches/patch";
import { extendInSteps } from "./stepped";

export interface BoxInput {
  /** The cell comes first. Their only Dirichlet nodes are those of holes. */
  members: Member[];
  /** The cell's sides, and the box relative to its origin. */
  size: Point;
  box: Box;
  /** Which triangle it is, if it is one. */
  half?: [Diagonal, number];
  advected: boolean;
  /** For each member, the values on its holes. If given, these are extended in place of the hats, with 0 on the outline. */
  onHoles?: Float64Array[];
  /** The fine cells along a side of the local mesh's cells, where that is coarser than the fine grid. */
  step?: number;
}

/**
 * The cell's own hats, continued to the box's outline and solved for inside it; for each member. Their
 * homogenized parts are those hats, which is the normalization of equation 7.1.
 */
export function solveOnBox({ members, size, box, half, advected, onHoles, step = 1 }: BoxInput): Matrix[] {
  const domain = new Neighbourhood(members);
  const hatsAt = latticeHats(half);
  const values = zeros(domain.size, onHoles ? 1 : half ? 3 : 4);
  const held = new Uint8Array(domain.size);
  const [left, bottom, right, top] = box.map((at, k) => at / size[k % 2] + (k < 2 ? 1e-8 : -1e-8));
  members.forEach(({ origin, operator: { mesh, fixed } }, k) => {
    for (let i = 0; i < fixed.length; i++) {
      const s = (mesh.points[2 * i] + origin[0]) / size[0];
      const t = (mesh.points[2 * i + 1] + origin[1]) / size[1];
      const inside = !fixed[i] && s > left && s < right && t > bottom && t < top;
      // A coarser local mesh corrects the hats, and so needs them at every node.
      if (inside && step === 1) continue;
      held[domain.maps[k][i]] = Number(!inside);
      if (onHoles) values.data[domain.maps[k][i]] ||= onHoles[k][i];
      else if (!fixed[i]) values.data.set(hatsAt(s, t), domain.maps[k][i] * values.columns);
    }
  });
  const solved =
    step > 1 ? extendInSteps(domain, held, values, advected, box, step) : extend(domain, held, values, advected);
  return domain.maps.map((map) => pickRows(solved, map));
}

export const oversamplingTask: Task<BoxInput, Matrix> = {
  name: "oversampled",
  label: "Oversampled functions",
  run: (input) => solveOnBox(input)[0],
};

/**
 * A cell moved by whole domains, with its nodes numbered by where they then lie in the `span` of all members.
 * The domain's sides are now inside the box, so their Robin terms go.
 */
function wrapped({ grid }: Model, { shape: { mesh, rim } }: ModelCell, member: Member, span: Box): Member {
  const spacing = fineSpacing(grid);
  const steps = (x: number, d: number) => Math.round((x - span[d]) / spacing[d]);
  const index = (i: number, d: number) => steps(member.origin[d] + mesh.points[2 * i + d], d);
  const onHole = (sample: number) => mesh.facets[3 * Math.floor(sample / GAUSS.length) + 2] >= PERFORATIONS;
  return {
    ...member,
    operator: { ...member.operator, robin: member.operator.robin.map((alpha, k) => (onHole(k) ? alpha : 0)) },
    nodes: member.nodes.map((_, i) => index(i, 1) * (steps(span[2], 0) + 1) + index(i, 0)),
    sharers: rim.map((flag) => 1 + flag),
  };
}

export interface BoxOptions {
  margin: number;
  outside: "clip" | "periodic";
  localStep: number;
  advected: boolean;
}

/** The box around a cell. `ids` are its members' cells, or −1 for copies from beyond the domain's sides. */
export function boxAround(
  model: Model,
  id: number,
  options: BoxOptions,
  holes: Uint8Array[],
  onHoles?: Float64Array[],
): Request<BoxInput> & { ids: number[] } {
  const { cells, grid, lattice } = model;
  const { square } = cells[id];
  const [parts, periodic] = [lattice.diagonal ? 2 : 1, options.outside === "periodic"];
  const spacing = model.mesh.spacing;
  // From the cell's origin. Whole fine cells where there are such, so that equal boxes have equal keys.
  const lineAt = (i: number, d: number) => {
    const turns = Math.floor(i / grid.coarse[d]);
    const at = lattice.lines[d][i - turns * grid.coarse[d]] + turns * grid.size[d] - lattice.lines[d][square[d]];
    return spacing ? Math.round(at / spacing[d]) * spacing[d] : at;
  };
  const reach = Math.ceil(options.margin);
  const [first, last] = [-reach, reach].map((by) =>
    square.map((i, d) => (periodic ? i + by : Math.max(0, Math.min(grid.coarse[d] - 1, i + by)))),
  );
  const size = square.map((i, d) => lineAt(i + 1, d)) as Point;
  const span = [...first.map(lineAt), ...last.map((i, d) => lineAt(i + 1, d))] as Box;
  const box = span.map((at, k) =>
    k < 2 ? Math.max(at, -options.margin * size[k]) : Math.min(at, (1 + options.margin) * size[k - 2]),
  ) as Box;
  const found: { cell: number; inside: boolean; origin: Point }[] = [];
  for (let j = first[1]; j <= last[1]; j++) {
    for (let i = first[0]; i <= last[0]; i++) {
      const [a, b] = [i, j].map((index, d) => index - Math.floor(index / grid.coarse[d]) * grid.coarse[d]);
      for (let cell = parts * (b * grid.coarse[0] + a), k = 0; k < parts; k++, cell++) {
        const entry = { cell, inside: a === i && b === j, origin: [lineAt(i, 0), lineAt(j, 1)] as Point };
        if (cell === id && entry.inside) found.unshift(entry);
        else if (cells[cell].nodes.length) found.push(entry);
      }
    }
  }
  const { advected } = options;
  const half = lattice.diagonal && ([lattice.diagonal, id % 2] as BoxInput["half"]);
  const member = ({ cell, origin }: (typeof found)[number]) => {
    const own = { ...memberOf(cells[cell]), origin, operator: { ...cells[cell].operator, fixed: holes[cell] } };
    return periodic ? wrapped(model, cells[cell], own, span) : own;
  };
  const data = onHoles && found.map(({ cell }) => onHoles[cell]);
  return {
    ids: found.map(({ cell, inside }) => (inside ? cell : -1)),
    key: hashOf(
      found.map(({ cell, origin }) => `${localKey(cells[cell], advected)} ${origin}`).join(),
      `${size} ${box} ${half} ${periodic} ${options.localStep}`,
      ...found.map(({ cell }) => holes[cell]),
      ...(data ?? []),
    ),
    input: () => ({ members: found.map(member), size, box, half, advected, onHoles: data, step: options.localStep }),
  };
}
