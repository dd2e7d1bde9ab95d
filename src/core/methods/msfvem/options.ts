import * as z from "zod";
import { choiceOption, countOption } from "../../scene/options";
import { limiterOption } from "../../solvers/transport/schemes";

export const isOversampled = ({ edges }: Record<string, unknown>) => edges === "oversampled";

export const options = z.strictObject({
  type: z.literal("msfvem"),
  edges: choiceOption({
    label: "On edges",
    help: "What the local problems are given on the coarse edges.",
    choices: { linear: "Linear data", oscillatory: "Oscillatory data", oversampled: "Nothing: oversampled" },
    advanced: true,
  }),
  span: choiceOption({
    label: "Span",
    help: "X, Z and W have the data x, z and xz, with x along the flow. Q is the pressure of one phase.",
    choices: {
      standard: "1, X, Z, W: standard",
      flow: "1, Q, Z, W: flow-based",
      product: "1, Q, Z, QZ",
      parallel: "1, Q, Z, X: unstable",
    },
    applies: isOversampled,
  }),
  margin: countOption("all", {
    label: "Margin",
    help: "How far the local problems reach beyond their cell, in coarse cells.",
    range: [1, 4],
    most: 16,
    words: { all: "All" },
    applies: isOversampled,
  }),
  limiter: limiterOption(),
});

export type MsfvemOptions = z.output<typeof options>;

export const isFlowBased = (given: MsfvemOptions): boolean => isOversampled(given) && given.span !== "standard";

/** The options with which the basis holds the true pressure of one phase. */
export const FLOW_BASED = { edges: "oversampled", span: "flow", margin: "all" } satisfies Partial<MsfvemOptions>;
