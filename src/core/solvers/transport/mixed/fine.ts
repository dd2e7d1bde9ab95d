// The fine references of Wang (2018), equations 5.5 and 5.7.

import { asColumn, minus } from "../../../linalg/matrix";
import type { Model } from "../../../physics/model";
import type { Context, State } from "../../context";
import { concentrationsIn, type Form, fluxSizes } from "./elements";
import { stepSolver } from "./hybrid";
import { l2Of, march, pecletWarnings, pieceMeans, settingOf } from "./marching";

/** A flux or a mean below this share of what c could give is rounding, and its error is then absolute. */
const NOISE = 1e-11;

export const mixedScheme = (form: Form) => async (model: Model, _options: unknown, context: Context) => {
  const setting = await settingOf(model, context);
  const solve = await stepSolver(setting.elements, form, setting.rate, context);
  const step = (load: Float64Array) => solve(asColumn(load)).data;
  const state = await march(setting, form, { project: (values) => values, step }, context);
  const norms = (values: Float64Array) => [
    l2Of(setting, fluxSizes(setting.elements, values)),
    l2Of(setting, pieceMeans(setting, concentrationsIn(values))),
  ];
  return {
    ...state,
    warnings: pecletWarnings(setting),
    furtherErrors({ flux }: State): Record<string, number> {
      if (!flux) return {};
      const [own, off] = [norms(state.flux), norms(minus(flux, state.flux))];
      const size = l2Of(setting, concentrationsIn(state.flux));
      const { diffusivity, areas } = setting.elements;
      const floors = [(NOISE * size * diffusivity) / Math.sqrt(areas[0]), NOISE * size];
      const [first, second] = off.map((error, k) => error / (own[k] > floors[k] ? own[k] : 1));
      return { flux: first, means: second };
    },
  };
};
