import * as z from "zod";
import { formula } from "./values";

const condition = z
  .strictObject({
    dirichlet: formula.optional(),
    neumann: formula.optional(),
    robin: z.strictObject({ alpha: formula, value: formula.default(0) }).optional(),
  })
  .refine((given) => Object.values(given).filter((data) => data !== undefined).length === 1, {
    error: 'needs exactly one of "dirichlet", "neumann" and "robin".',
  })
  .default({ dirichlet: 0 });

export const boundarySchema = z
  .strictObject({ left: condition, right: condition, bottom: condition, top: condition, perforations: condition })
  .prefault({});

export type Condition = z.output<typeof condition>;
