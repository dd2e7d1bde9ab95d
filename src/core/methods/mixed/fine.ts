// The fine references of Wang (2018), equations 5.5 and 5.7.
import { asColumn, minus } from "../../linalg/matrix";
import type { SchemeSolver } from "../transport/schemes";
import { concentrationsIn, type Form, fluxSizes } from "./elements";
import { stepSolver } from "./hybrid";
import { l2Of, march, pieceMeans, settingOf, warningsOf } from "./marching";

export const mixedScheme =
  (form: Form): SchemeSolver =>
  async (model, _options, context) => {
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
      warnings: warningsOf(setting, form),
      furtherErrors({ flux }): Record<string, number> {
        if (!flux) return {};
        const [own, off] = [norms(state.flux), norms(minus(flux, state.flux))];
        return { flux: off[0] / (own[0] || 1), means: off[1] / (own[1] || 1) };
      },
    };
  };
