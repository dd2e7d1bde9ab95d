import { choiceNamed, methodOf } from "../../../src/core/study/catalogue/choices";
import { circle, onAllSides } from "../../support";

export const method = (id, options) => ({ ...methodOf(choiceNamed(id)), ...options });
export const [REST, OPEN] = [{ dirichlet: [0, 0] }, { pressure: 0 }];
export const stokes = (boundary, more) => ({ type: "stokes", boundary, ...more });
export const box = (force) => stokes(onAllSides(REST), { force });

/** Plane Poiseuille flow, u = y(1 − y) and p = 2(2 − x). */
export const CHANNEL = {
  domain: { size: [2, 1] },
  mesh: { cells: "triangles", coarse: [4, 2], refine: 4 },
  problem: stokes({ left: { inflow: 0.25 } }),
};

export const DISCS = [circle(0.3, 0.3, 0.1), circle(0.52, 0.7, 0.12), circle(0.8, 0.45, 0.07)];
export const AMONG_DISCS = { mesh: { coarse: [3, 3], refine: 6 }, perforations: DISCS, problem: stokes({}) };
