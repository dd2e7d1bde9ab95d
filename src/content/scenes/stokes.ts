// The flows of Jankowiak and Lozinski (2023), Feng, Allaire and Omnes (2022) and Wang (2018), for their experiments and the examples.
import type { SceneInput } from "../../core/study/scene/load";
import { variant } from "./methods";
import { disc, lattice, onSides, type Pair, type Problem, rectangle, squares, TRIANGLES } from "./shapes";

const WALLS = onSides({ dirichlet: [0, 0] as Pair });

/** A force in a closed box. */
export const boxed = (...force: [number | string, number | string]) =>
  ({ type: "stokes", boundary: WALLS, force }) satisfies Problem;

/** The stirred box of Jankowiak and Lozinski, section 6.2. */
export const STIRRED = boxed("-100*(y - 0.5)", "100*(x - 0.5)");
/** The cavity with a sliding lid of their section 6.4. */
export const CAVITY = { type: "stokes", boundary: { ...WALLS, top: { dirichlet: [1, 0] } } } satisfies Problem;
/** The inflow y(1 − y), and a free outflow (Feng, Allaire and Omnes, section 5). */
export const CHANNEL = { type: "stokes", boundary: { left: { inflow: 0.25 } } } satisfies Problem;
/** The open box of Wang, section 3.2.2, and example 2 of section 4.3. */
export const PUSHED = { type: "stokes", boundary: onSides({ pressure: 0 }), force: [1, 1] } satisfies Problem;
/** The uniform outer velocity of its example 1. */
export const SWEPT = { type: "stokes", boundary: onSides({ dirichlet: [1, 0] as Pair }) } satisfies Problem;

/** `count` discs along each side of the unit square. Their radius is a quarter of the period. */
export const discArray = (count: number) =>
  ({
    parameters: { eps: 1 / count },
    perforations: [lattice(disc("eps/2", "eps/2", "eps/4"), "eps")],
  }) satisfies SceneInput;

/** The channel (0, 2) × (0, 1), with `rows` coarse and `fine` fine squares across it. */
export const channelOf = (rows: number, fine: number, shape: "quads" | "triangles") =>
  ({
    domain: { size: [2, 1] },
    mesh: {
      coarse: [2 * rows, rows],
      refine: fine / rows,
      ...(shape === "triangles" && TRIANGLES),
    },
    problem: CHANNEL,
  }) satisfies SceneInput;

/** 26 squares of a channel that is `fine` squares wide, spread by a low-discrepancy sequence and clear of its sides. */
export const specks = (fine: number) =>
  Array.from({ length: 26 }, (_, k) => {
    const [i, j] = [
      [2 * fine, 0.7548776662],
      [fine, 0.569840291],
    ].map(([count, step]) => 2 + Math.floor((count - 4) * ((step * (k + 1)) % 1)));
    return rectangle([i / fine, j / fine], [(i + 1) / fine, (j + 1) / fine]);
  });

/** Nine discs in each of 3 × 3 coarse cells, as in figure 2 of Jankowiak and Lozinski. */
export const nineToACell = (id: string, problem: Problem = STIRRED) =>
  ({
    ...discArray(9),
    mesh: { cells: "fitted", ...squares(3, 18) },
    problem,
    method: variant(id),
  }) satisfies SceneInput;
