// Two continua that exchange fluid (Cheung, Chung, Efendiev, Leung and Vasilyeva 2018). Each node has a pressure in both.

import * as z from "zod";
import { assembleMatrix } from "../fem/assembly";
import { componentsIn, paired } from "../fem/components";
import { mass } from "../fem/forms";
import type { ElementMatrix } from "../linalg/elements";
import { combine, elementSquares } from "../linalg/elements";
import { asColumn, extremes, minus, sum } from "../linalg/matrix";
import type { Mesh } from "../mesh/mesh";
import { sideOf } from "../mesh/mesh";
import { guarded } from "../physics/checked";
import { asDiffusion, formsLikeDiffusion } from "../physics/diffusion-forms";
import { atCellCentres } from "../physics/domain";
import { largestKappa, sampleMaterial } from "../physics/medium/continua";
import { checkContrast } from "../physics/medium/sampling";
import type { Material, Operator } from "../physics/operator";
import { energy, naturalStiffness, stiffness } from "../physics/operator";
import { CONDUCTION, ERRORS, FLUXES } from "../physics/quantities";
import { boundariesOf } from "../scene/boundary";
import { compile } from "../scene/expression";
import { formulaOption, formulasOption, switchOption } from "../scene/options";
import type { Warning } from "../scene/refusal";
import { Refusal } from "../scene/refusal";
import { defineEquation } from "./equation";
import { boundary, boundaryOf, isTransient, listed, timeIn, timeOptions } from "./options";

interface Dual extends Operator {
  /** The second continuum, with the exchange coefficient σ on each fine cell. */
  second: Material & { exchange: Float64Array };
}

const continua = (operator: Dual) => [asDiffusion(operator), asDiffusion(operator, operator.second)];
const exchangeMass = ({ mesh, second }: Dual) => assembleMatrix(mesh, mass, second.exchange);

/** A matrix on each continuum, plus ∫σ(p₁ − p₂)(q₁ − q₂). */
function withExchange(operator: Dual, matrixOf: (continuum: Operator) => ElementMatrix): ElementMatrix {
  const between = exchangeMass(operator);
  const [first, second] = continua(operator).map((continuum) => combine(matrixOf(continuum), 1, between));
  return paired([first, between, second], [1, -1, 1]);
}

function blockwise(operator: Dual, blockOf: (continuum: Operator) => ElementMatrix): ElementMatrix {
  const [first, second] = continua(operator).map(blockOf);
  return paired([first, undefined, second]);
}

const forms = formsLikeDiffusion<Dual>({
  name: "dual-continuum",
  unknown: "pair",
  principal: (operator) => blockwise(operator, naturalStiffness),
  energyMatrix: (operator) => withExchange(operator, naturalStiffness),
  stiffness: (operator) => withExchange(operator, stiffness),
  energy(operator, u) {
    const pressures = componentsIn(u, 2);
    const [first, second] = continua(operator).map((continuum, c) => energy(continuum, pressures[c]));
    const difference = asColumn(minus(pressures[0], pressures[1]));
    return first + second + sum(elementSquares(exchangeMass(operator), difference, false));
  },
  continua,
  withMedia: (operator, change) => ({
    ...operator,
    ...change(operator),
    second: { ...operator.second, ...change(operator.second) },
  }),
  blockwise,
});

const EXCHANGE = ["problem", "exchange"];

/** Too strong an exchange loses κ in rounding. Where it alone ties the two levels, too weak a one is lost itself. */
function checkExchange(
  mesh: Mesh,
  both: Material[],
  exchange: Float64Array,
  alone: boolean,
  warnings: Warning[],
): void {
  const perCell = exchange.map((value, c) => value * sideOf(mesh, c, 0).length ** 2);
  const against = perCell.map((value, c) => value / (both[0].kappa[c] + both[1].kappa[c]));
  checkContrast(extremes(against)[1], warnings, "σh² against κ", EXCHANGE);
  if (!alone) return;
  if (!sum(perCell))
    throw new Refusal(
      "with σ = 0 and no Dirichlet or Robin boundary, nothing ties one pressure's level to the other's. Raise σ, or hold a side.",
      EXCHANGE,
    );
  const most = Math.max(...both.map((continuum) => largestKappa(mesh, continuum)));
  checkContrast(most / sum(perCell), warnings, "with no side held, κ against ∫σ", EXCHANGE);
}

const PRESSURES = String.raw`-\nabla\cdot(\kappa_i\nabla p_i)+\sigma(p_i-p_{3-i})=f_i`;

export const dualContinuum = defineEquation({
  label: "Dual continuum",
  tex: ({ transient }) => (transient ? String.raw`c_i\partial_t p_i${PRESSURES}` : PRESSURES),
  options: z.strictObject({
    type: z.literal("dual-continuum"),
    exchange: formulaOption(1, { label: "Exchange σ", help: "How fast the two pressures even out." }),
    sources: formulasOption([1, 1], { label: "Sources f₁, f₂", help: "Numbers, or expressions in x and y." }),
    secondBackground: formulaOption(1, {
      label: "Background κ₂",
      help: "Of the second continuum. The medium's is the first's.",
    }),
    boundary,
    transient: switchOption({
      label: "Time-dependent",
      help: "Adds c ∂p/∂t, and plays the steps on a timeline.",
    }),
    capacities: formulasOption([1, 1], {
      label: "Capacities c₁, c₂",
      help: "Of the backgrounds. A feature may have its own.",
      applies: isTransient,
    }),
    ...timeOptions(isTransient),
  }),
  data: ["sources", "boundary", "initial"],
  forms,
  pose: (options) => ({
    // Both pressures get the same conditions.
    boundaries: boundariesOf(options.boundary)
      .map(boundaryOf)
      .map((each) => ({ ...each, values: [...each.values, ...each.values] })),
    sources: listed(options.sources, ["problem", "sources"]),
    time: options.transient ? timeIn(options) : undefined,
    allows: ["fractures"],
  }),
  sample(scene, domain) {
    const { secondBackground, capacities, transient } = scene.problem;
    const [first, { owners: _, warnings: further, ...second }] = [1, 2].map((number) =>
      sampleMaterial(scene, domain, undefined, {
        has: ({ continuum = 1 }) => continuum === number || continuum === "both",
        background: number === 2 ? { value: secondBackground, path: ["problem", "secondBackground"] } : undefined,
        capacity: { value: capacities[number - 1], path: ["problem", "capacities", number - 1] },
      }),
    );
    const { warnings } = first;
    warnings.push(...further.filter(({ message }) => !warnings.some((other) => other.message === message)));
    const sigma = guarded(compile(scene.problem.exchange, scene.parameters), "σ", "not negative", EXCHANGE);
    const exchange = atCellCentres(domain, () => sigma);
    checkExchange(domain.mesh, [first, second], exchange, domain.pureNeumann && !transient, warnings);
    return { ...first, second: { ...second, exchange } };
  },
  conserves: () => ({ velocity: [] }),
  quantities: [...ERRORS, ...CONDUCTION, ...FLUXES],
  symbol: "pᵢ",
  mediumLabel: "Medium",
  modesAdvice: "Keep at least one for each continuum, and one for each further channel in either.",
  panels: ["medium", "solution"].flatMap((field) => ["first", "second"].map((part) => ({ field, part }))),
  secondBackground: ({ secondBackground }) => secondBackground,
  coefficients: ({ second }) => ({ kappa_second: second.kappa, exchange: second.exchange }),
});
