import type { Solver } from "../../multiscale/method";
import type { SpacetimeOptions } from "./entry";
import { inspectNode } from "./inspect";
import { solveSlabs } from "./solve";

export const spacetimeSolver: Solver<SpacetimeOptions> = { solve: solveSlabs, inspect: inspectNode };
