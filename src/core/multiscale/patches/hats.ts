// Partitions of unity on the coarse mesh.

import type { Matrix } from "../../linalg/matrix";
import type { Model } from "../../physics/model";
import { mapSome } from "../../runtime/map-some";
import type { Context } from "../../solvers/context";
import { extensionTask, holeFlags, localProblemOf, zeroedAt } from "./extension";

/** A partition of unity: for each coarse cell, a matrix with a row per fine node and a column per vertex. */
export type Hats = Matrix[];

export const linearHats = ({ cells }: Pick<Model, "cells">): Hats => cells.map(({ shape }) => shape.hats);

/**
 * The multiscale hats χ of Hou and Wu (1997). They equal the linear hats, or other `data`, on coarse edges, vanish on
 * Dirichlet holes, and solve the local problem inside each cell. A cell whose data have no rows is skipped.
 */
export async function multiscaleHats(
  model: Model,
  context: Context,
  data = linearHats(model),
  advected = false,
): Promise<Hats> {
  const holes = holeFlags(model);
  const inputs = data.map((given, id) => {
    const values = holes[id].includes(1) ? zeroedAt(given, holes[id]) : given;
    return given.rows ? { ...localProblemOf(model.cells[id], advected), values } : undefined;
  });
  return (await mapSome(context, extensionTask, inputs)).map((hats, id) => hats ?? data[id]);
}
