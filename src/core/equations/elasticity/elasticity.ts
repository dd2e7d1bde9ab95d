// Linear, isotropic elasticity, which in two dimensions is plane strain. The medium's κ scales Young's modulus.

import * as z from "zod";
import { assembleMatrix } from "../../fem/assembly";
import { squareOfDifferences } from "../../fem/differences";
import { elastic } from "../../fem/forms";
import { formsLikeDiffusion } from "../../physics/diffusion-forms";
import type { Domain } from "../../physics/domain";
import { sampleMaterial } from "../../physics/medium/continua";
import type { Model } from "../../physics/model";
import { RIGID_MOTIONS } from "../../physics/null-space";
import type { Operator } from "../../physics/operator";
import type { Problem, ProblemScene } from "../../physics/posed";
import { boundariesOf, supportsSchema } from "../../scene/boundary";
import type { Geometry } from "../../scene/geometry";
import { isAnisotropic } from "../../scene/geometry";
import { described, scaleOption, vectorOption } from "../../scene/options";
import { Refusal } from "../../scene/refusal";
import type { Solution } from "../description";
import { defineEquation } from "../equation";
import { boundaryOf, listed } from "../options";
import { vonMises } from "./stress";

interface Elastic extends Operator {
  /** Lamé's λ and μ, as multiples of κ. */
  lame: number[];
}

export const lameOf = (operator: Operator): number[] => (operator as Elastic).lame;

const principal = ({ mesh, kappa, lame }: Elastic) =>
  assembleMatrix(mesh, elastic(lame[0], lame[1], mesh.dimension), kappa);

const forms = formsLikeDiffusion<Elastic>({
  name: "elasticity",
  unknown: "vector",
  nullSpace: RIGID_MOTIONS,
  principal,
  energy: (operator, u) =>
    squareOfDifferences(principal(operator), u, { components: operator.mesh.dimension, points: operator.mesh.points }),
  moduli: ({ lame: [lambda, mu] }) => ({ largest: lambda + 2 * mu, shear: mu }),
  normalFlux: ({ kappa, lame: [lambda, mu] }, cell, n) => ({
    modulus: kappa[cell] * (lambda + 2 * mu),
    // The traction σ(φe)n, where φ has the gradient g and e is the unit vector of component c.
    of(g, c) {
      const slope = n.reduce((total, entry, d) => total + g[d] * entry, 0);
      return n.map((_, d) => kappa[cell] * (lambda * g[c] * n[d] + mu * (g[d] * n[c] + (c === d ? slope : 0))));
    },
  }),
});

const poissonError = "a Poisson ratio must lie above −1 and below 0.5, where the material stops being compressible.";

export const material = {
  young: scaleOption(1, [1e-20, 1e20], {
    label: "Young's modulus",
    help: "E is this times the medium.",
    range: [0.1, 1e3],
    advanced: true,
  }),
  poisson: described(z.number().gt(-1, { error: poissonError }).lt(0.5, { error: poissonError }).default(0.3), {
    kind: "linear",
    label: "Poisson ratio",
    help: "How much the material narrows when it is stretched. In a flat scene the strain is plane.",
    range: [0, 0.49],
    step: 0.01,
  }),
};
export const forceOption = (down: number) =>
  vectorOption([0, down], { label: "Body force f", help: "Along each axis." });
export const supports = described(supportsSchema, {
  kind: "supports",
  label: "Supports",
  help: "Fix the displacement or its normal part, or apply a traction.",
});
const STRESS = String.raw`\sigma=2\mu\,\varepsilon(u)+\lambda(\nabla\cdot u)I`;

const options = z.strictObject({
  type: z.literal("elasticity"),
  force: forceOption(-1),
  ...material,
  boundary: supports,
});
type Body = Omit<z.output<typeof options>, "type"> & Problem;

/** Above this Poisson ratio, the constraint of constant volume makes linear and bilinear elements too stiff. */
const LOCKING = 0.45;

/** What every equation of an elastic body shares. */
export const elasticBody = {
  forms,
  pose: ({ boundary, force }: Body) => ({
    boundaries: boundariesOf(boundary).map(boundaryOf),
    sources: listed(force, ["problem", "force"]),
  }),
  sample(scene: ProblemScene<Body>, domain: Domain) {
    const { young, poisson } = scene.problem;
    const sampled = sampleMaterial(scene, domain);
    if (poisson > LOCKING)
      sampled.warnings.push({
        code: "locking",
        message: `At a Poisson ratio of ${poisson} the elements begin to lock: even the fine solution may be too stiff. Keep it at ${LOCKING} or less, or check that a finer mesh gives the same.`,
      });
    return { ...sampled, lame: [(young * poisson) / ((1 + poisson) * (1 - 2 * poisson)), young / (2 * (1 + poisson))] };
  },
  check({ medium }: Geometry) {
    if (!isAnisotropic({ medium })) return;
    const path = ["medium", medium.anisotropy ? "anisotropy" : "grid"];
    throw new Refusal("an elastic material is isotropic here, so it cannot take a tensor κ.", path);
  },
  interiorPenalty: true,
  mediumLabel: "Stiffness κ",
  modesAdvice: "Keep at least three, the rigid motions, for each stiff piece in it.",
  exported: (model: Model, { field, temperature }: Solution) => ({
    von_mises: { values: vonMises(model, field), flat: true },
    temperature: temperature && { values: temperature },
  }),
  drawn: (model: Model, { field, temperature }: Solution) => ({
    stress: { values: vonMises(model, field), flat: true },
    temperature: temperature && { values: temperature },
  }),
};

export const elasticity = defineEquation({
  ...elasticBody,
  label: "Elasticity",
  tex: () => String.raw`\begin{gathered}-\nabla\cdot\sigma(u)=f\\${STRESS}\end{gathered}`,
  options,
  data: ["force", "boundary"],
  dimensions: [2, 3],
  defaultMethods: ["cem", "gmsfem"],
});
