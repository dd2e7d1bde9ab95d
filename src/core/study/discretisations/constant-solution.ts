// Problems in which nothing flows. Their energy is rounding noise, so no error relative to it means anything.

import { connectedPieces } from "../../linalg/elements";
import type { Remark } from "../../multiscale/verdict";
import { isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { componentsOf, formsOf } from "../../physics/operator";
import type { ProblemScene } from "../../physics/posed";
import { posedOf } from "../../physics/posed";
import { BOUNDARIES, isDomainSide } from "../../scene/boundary-names";
import type { Warning } from "../../scene/refusal";

/** The values that u takes, if the data leave it constant on each piece of the domain. */
function restingValues({ mesh, cells, fixedBy, whole }: Model, loads: Loads): Set<number> | undefined {
  if (!isZero(loads.source) || !isZero(loads.flux)) return undefined;
  if (isZero(loads.dirichlet)) return new Set([0]);
  if (componentsOf(whole) > 1 || formsOf(whole).determined || whole.reaction || !isZero(whole.robin)) return undefined;
  const { piece } = connectedPieces(mesh.cells);
  const held = new Map<number, number>();
  for (const { nodes, offset } of cells) {
    for (let i = 0; i < nodes.length; i++) {
      if (fixedBy[nodes[i]] < 0) continue;
      const [own, value] = [piece[nodes[i]], loads.dirichlet[offset + i]];
      if ((held.get(own) ?? value) !== value) return undefined;
      held.set(own, value);
    }
  }
  return new Set(held.values());
}

/** Why a flow that the scene poses does not happen. */
function obstacle(scene: ProblemScene, { mesh, whole }: Model, values: Set<number>): string | undefined {
  if (formsOf(whole).nullSpace.rotates || formsOf(whole).determined) return undefined;
  if (values.size > 1) return "no path joins the boundaries that hold u at different values";
  const present = new Set(mesh.facets.filter((_, k) => k % 3 === 2));
  const held = posedOf(scene).boundaries.filter(({ isDirichlet }, k) => isDirichlet && isDomainSide(mesh, k));
  const bare = BOUNDARIES.filter((side, k) => !present.has(k) && held.some(({ name }) => name === side));
  const posed = new Set(held.map(({ values: [{ value }] }) => String(value))).size > 1;
  return posed && bare.length ? `no edge lies on the ${bare.join(" or ")}, where u was to be held` : undefined;
}

export interface ConstantSolution {
  remark: Remark;
  warnings: Warning[];
}

/** If nothing flows: the words of the verdict, and a warning where a flow was meant. */
export function constantSolutionOf(scene: ProblemScene, model: Model, loads: Loads): ConstantSolution | undefined {
  const values = restingValues(model, loads);
  if (!values) return undefined;
  const cause = obstacle(scene, model, values);
  return {
    remark: {
      verdict: "healthy",
      title: formsOf(model.whole).unknown === "vector" ? "Nothing moves." : "Nothing flows.",
      message: `The solution is constant${values.size > 1 ? " on each piece" : ""}, so it does not test the basis.`,
    },
    warnings: cause ? [{ code: "no-flow", message: `Nothing flows: ${cause}.` }] : [],
  };
}
