import * as z from "zod";
import { defineMethod } from "./method";

export const fine = defineMethod({
  label: "Fine grid only",
  family: "Single-scale",
  summary: "The reference solution alone: linear or bilinear elements on every fine cell.",
  options: z.strictObject({ type: z.literal("fine") }),
  cost: () => ({ bytes: 0, work: 0 }),
});
