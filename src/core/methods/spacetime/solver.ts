// The solver of space-time GMsFEM.
import type { Solver } from "../../multiscale/method";
import { inspectNode } from "./inspect";
import type { SpacetimeOptions } from "./options";
import { solveSlabs } from "./solve";

export const spacetimeSolver: Solver<SpacetimeOptions> = { solve: solveSlabs, inspect: inspectNode };
