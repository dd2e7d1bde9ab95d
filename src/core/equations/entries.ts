import { componentsFor } from "../physics/operator";
import { equationFor } from "./equation";

export { diffusion } from "./diffusion";
export type { Kind } from "./equation";
export type { ProblemOptions } from "./registry";
export { isTransport } from "./transport/entries";
export const kindOf = (type: string) => equationFor({ type }).kind;
export const isTransportType = (type: string): boolean => kindOf(type) === "transport";
export const unknownsPerNode = (type: string): number =>
  type === "stokes" ? 2 : componentsFor(equationFor({ type }).forms, 2);
