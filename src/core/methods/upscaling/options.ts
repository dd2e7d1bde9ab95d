import * as z from "zod";
import { isRegular } from "../../mesh/grid";
import type { Setup } from "../../physics/setup";
import { amountOption, choiceOption, countOption } from "../../scene/options";

export const CONDITIONS = { dirichlet: "Dirichlet", periodic: "Periodic", noflow: "No-flow" };

export const upscalingOptions = z.strictObject({
  type: z.literal("upscaling"),
  conditions: choiceOption({
    label: "Local conditions",
    help: "A linear pressure all round, a periodic one, or a drop between two faces with the others sealed.",
    choices: CONDITIONS,
  }),
  margin: amountOption(0, [0, 16], {
    label: "Oversampling",
    help: "The margin, in coarse cells, by which the local problem reaches past its block.",
    range: [0, 3],
  }),
  parts: countOption(1, {
    label: "Sub-blocks",
    help: "Splits a cell into this many parts along each side, and takes the mean of their tensors.",
    range: [1, 4],
    most: 16,
  }),
  outside: choiceOption({
    label: "Past the boundary",
    help: "A margin stops at the domain's sides, or continues from the opposite side.",
    choices: { clip: "Clip", periodic: "Wrap round" },
    advanced: true,
    applies: ({ margin }) => Number(margin) > 0,
  }),
});

export type UpscalingOptions = z.output<typeof upscalingOptions>;

/** Whether every local problem is posed on a true rectangle, as periodic conditions need. */
export const hasStraightSides = (
  { mesh, followed }: Pick<Setup, "mesh" | "followed">,
  { margin, parts }: UpscalingOptions,
) => isRegular(mesh) || (followed && Number.isInteger(margin) && parts === 1);
