// Oversampling (Hou and Wu 1997; Efendiev 1999, chapter 7): solve on a box around the cell, and keep only the
// cell's part, which is clear of the boundary layers that polynomial data cause.
import { multiply } from "../../linalg/dense";
import { hashOf } from "../../linalg/hash";
import { solveDense } from "../../linalg/lu";
import { addProduct, addScaled, identity, type Matrix, pickRows, zeros } from "../../linalg/matrix";
import { type Diagonal, fineSpacing } from "../../mesh/grid";
import { latticeHats } from "../../mesh/lattice";
import { partOf } from "../../mesh/partition";
import type { Cell, Model } from "../../problems/model";
import type { Box, Point } from "../../scene/figures";
import type { Request, Task } from "../context";
import { extend, holeFlags, linearHats, localKey, multiscaleHats } from "../local/extension";
import { type Member, memberOf, Neighbourhood } from "../local/neighbourhood";
import { harmonicLift } from "../nodal/vertex-functions";
import { type CellBasis, type EdgeTreatment, isAdvected, warningAt } from "./basis";
import { givenAtVertices, vertexUnknowns } from "./conforming";
import type { Recipe } from "./options";

export interface BoxInput {
  /** The cell comes first. Their only Dirichlet nodes are those of holes. */
  members: Member[];
  /** The cell's sides, and the box relative to its origin. */
  size: Point;
  box: Box;
  /** Which triangle it is, if it is one. */
  half?: [Diagonal, number];
  advected: boolean;
}

/** The cell's own hats, continued to the box's outline and solved for inside it; for each member. */
export function solveOnBox({ members, size, box, half, advected }: BoxInput): Matrix[] {
  const domain = new Neighbourhood(members);
  const hatsAt = latticeHats(half);
  const values = zeros(domain.size, half ? 3 : 4);
  const held = new Uint8Array(domain.size);
  const [left, bottom, right, top] = box.map((at, k) => at / size[k % 2] + (k < 2 ? 1e-8 : -1e-8));
  members.forEach(({ origin, operator: { mesh, fixed } }, k) => {
    for (let i = 0; i < fixed.length; i++) {
      const s = (mesh.points[2 * i] + origin[0]) / size[0];
      const t = (mesh.points[2 * i + 1] + origin[1]) / size[1];
      if (!fixed[i] && s > left && s < right && t > bottom && t < top) continue;
      held[domain.maps[k][i]] = 1;
      if (!fixed[i]) values.data.set(hatsAt(s, t), domain.maps[k][i] * values.columns);
    }
  });
  const solved = extend(domain, held, values, advected);
  return domain.maps.map((map) => pickRows(solved, map));
}

export const oversamplingTask: Task<BoxInput, Matrix> = {
  name: "oversampled",
  label: "Oversampled functions",
  run: (input) => solveOnBox(input)[0],
};

/** A cell moved by whole domains, with its nodes numbered by where they then lie on the endless grid. */
function wrapped({ grid }: Model, { shape: { mesh, rim } }: Cell, member: Member): Member {
  const spacing = fineSpacing(grid);
  const index = (i: number, d: number) =>
    Math.round((member.origin[d] + mesh.points[2 * i + d]) / spacing[d]) + 2 ** 14;
  return {
    ...member,
    nodes: member.nodes.map((_, i) => index(i, 1) * 2 ** 15 + index(i, 0)),
    sharers: rim.map((flag) => 1 + flag),
  };
}

/** The box around a cell. `ids` are its members' cells, or −1 for copies from beyond the domain's sides. */
export function boxAround(
  model: Model,
  id: number,
  recipe: Recipe,
  holes: Uint8Array[],
): Request<BoxInput> & { ids: number[] } {
  const { cells, grid, lattice } = model;
  const { square } = cells[id];
  const [parts, periodic] = [lattice.diagonal ? 2 : 1, recipe.outside === "periodic"];
  const spacing = model.mesh.spacing;
  // From the cell's origin. Whole fine cells where there are such, so that equal boxes have equal keys.
  const lineAt = (i: number, d: number) => {
    const turns = Math.floor(i / grid.coarse[d]);
    const at = lattice.lines[d][i - turns * grid.coarse[d]] + turns * grid.size[d] - lattice.lines[d][square[d]];
    return spacing ? Math.round(at / spacing[d]) * spacing[d] : at;
  };
  const reach = Math.ceil(recipe.margin);
  const [first, last] = [-reach, reach].map((by) =>
    square.map((i, d) => (periodic ? i + by : Math.max(0, Math.min(grid.coarse[d] - 1, i + by)))),
  );
  const size = square.map((i, d) => lineAt(i + 1, d)) as Point;
  const box = [
    ...first.map((i, d) => Math.max(lineAt(i, d), -recipe.margin * size[d])),
    ...last.map((i, d) => Math.min(lineAt(i + 1, d), (1 + recipe.margin) * size[d])),
  ] as Box;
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
  const advected = isAdvected(model, recipe);
  const half = lattice.diagonal && ([lattice.diagonal, id % 2] as BoxInput["half"]);
  const member = ({ cell, origin }: (typeof found)[number]) => {
    const own = { ...memberOf(cells[cell]), origin, operator: { ...cells[cell].operator, fixed: holes[cell] } };
    return periodic ? wrapped(model, cells[cell], own) : own;
  };
  return {
    ids: found.map(({ cell, inside }) => (inside ? cell : -1)),
    key: hashOf(
      found.map(({ cell, origin }) => `${localKey(cells[cell], advected)} ${origin}`).join(),
      `${size} ${box} ${half}`,
      ...found.map(({ cell }) => holes[cell]),
    ),
    input: () => ({ members: found.map(member), size, box, half, advected }),
  };
}

/** With pivots smaller than this, after equilibration, the corner values cannot tell the functions apart. */
const SINGULAR = 1e-10;

const largestColumnSum = ({ rows, columns, data }: Matrix) =>
  Math.max(
    ...Array.from({ length: columns }, (_, j) =>
      Array.from({ length: rows }, (_, i) => Math.abs(data[i * columns + j])).reduce((a, b) => a + b),
    ),
  );

/** The combinations that are 1 at one corner and 0 at the others (Efendiev 1999, section 7.3.2), if there are such. */
export function nodalCombinations(
  { shape: { peaks } }: Cell,
  values: Matrix,
): { mixing: Matrix; condition: number } | undefined {
  if (peaks.some((nodes) => !nodes.length)) return undefined;
  const corners = pickRows(
    values,
    peaks.map(([node]) => node),
  );
  const { x, dropped, smallestPivot } = solveDense(corners, identity(corners.rows));
  return dropped || smallestPivot < SINGULAR
    ? undefined
    : { mixing: x, condition: largestColumnSum(corners) * largestColumnSum(x) };
}

export const oversampled: EdgeTreatment = {
  async build(model, recipe, context) {
    const holes = holeFlags(model);
    const solid = [...model.cells.keys()].filter((id) => model.cells[id].nodes.length > 0);
    const solved = await context.map(
      oversamplingTask,
      solid.map((id) => boxAround(model, id, recipe, holes)),
    );
    const cells = model.cells.map(
      ({ vertices, shape: { hats } }, id): CellBasis => ({
        unknowns: vertices,
        trial: hats,
        plain: hats,
        held: holes[id],
      }),
    );
    const [linear, homogenized]: number[][] = [[], []];
    for (const [k, id] of solid.entries()) {
      const nodal = recipe.normalization === "nodal" ? nodalCombinations(model.cells[id], solved[k]) : undefined;
      Object.assign(cells[id], {
        trial: nodal ? multiply(solved[k], nodal.mixing) : solved[k],
        condition: nodal?.condition,
      });
      // Holes that hold u at zero screen a cell from its box, and then only data on its own outline will do.
      const screened = holes[id].includes(1) || model.cells[id].operator.reaction?.some(Boolean);
      if (!nodal && recipe.normalization === "nodal") (screened ? linear : homogenized).push(id);
    }
    const chosen = new Set(linear);
    const data = linearHats(model).map((hats, id) => (chosen.has(id) ? hats : { key: "", values: zeros(0, 0) }));
    const fallbacks = await multiscaleHats(model, context, data, isAdvected(model, recipe));
    for (const id of linear) cells[id].trial = fallbacks[id].values;
    const cause = "the oversampled functions cannot be told apart at the corners, as when one lies in a hole, so";
    const warnings = [
      ...warningAt(model, linear, `${cause} linear edge data are used`),
      ...warningAt(model, homogenized, `${cause} the homogenized normalization is used`),
    ];
    return { unknowns: vertexUnknowns(model), cells, broken: true, warnings };
  },

  /** The Dirichlet vertices' own functions, so the sides' data hold only there; and the holes' data, extended. */
  async lift(model, basis, loads, recipe, context) {
    const given = givenAtVertices(basis, loads.atVertices);
    const [field, onHoles] = [0, 1].map(() => new Float64Array(model.partition.fieldSize));
    for (const [id, { unknowns, trial, held }] of basis.cells.entries()) {
      const { offset } = model.cells[id];
      addProduct(
        partOf(field, model.cells[id]),
        trial,
        Float64Array.from(unknowns, (unknown) => given[unknown]),
      );
      for (let i = held.indexOf(1); i >= 0; i = held.indexOf(1, i + 1))
        onHoles[offset + i] = loads.dirichlet[offset + i];
    }
    return {
      field: addScaled(field, 1, await harmonicLift(model, onHoles, context, isAdvected(model, recipe))),
      given,
    };
  },
};
