import { normsOf } from "../../../src/core/physics/fields";

export const IPDG = { type: "fine", elements: "discontinuous" };

/** λ = μ = 1, so that u = (x, y)/4 where there are no holes. */
export const ROLLERS = {
  type: "elasticity",
  young: 2.5,
  poisson: 0.25,
  force: [0, 0],
  boundary: { left: { roller: 0 }, bottom: { roller: 0 }, top: { normalTraction: 1 }, right: { normalTraction: 1 } },
};

/** A function's values as a field of the model. It returns a list of its components. */
export const exactField = ({ partition, mesh: { points } }, exact) =>
  Float64Array.from(
    partition.coarseCells.flatMap(({ nodes }) =>
      [...nodes].flatMap((node) => exact(points[2 * node], points[2 * node + 1])),
    ),
  );

export const normOf = (model, field) => normsOf(model, field).l2;
