// What spoils a solution by space-time GMsFEM.

import { keeping } from "../../estimators/spectral-verdicts";
import { type Cause, type ErrorEstimate, type Explanation, type Fix, INACCURATE } from "../../multiscale/verdict";
import type { Warning } from "../../scene/refusal";
import type { SpacetimeOptions } from "./options";

const enriching = ({ enrich, iterations }: SpacetimeOptions): Fix =>
  enrich === "none"
    ? { label: "Enrich online", method: { enrich: "uniform", iterations: 2 } }
    : { label: `Enrich ${iterations + 2} times`, method: { enrich: "uniform", iterations: iterations + 2 } };

/** The solver has found the first two causes already, and `warnings` name them. */
export function explain(options: SpacetimeOptions, warnings: Warning[], { error }: ErrorEstimate): Explanation {
  if (error <= INACCURATE) return { causes: [] };
  const [outer, short] = ["outer-channel", "short-slabs"].map((name) => warnings.find(({ code }) => code === name));
  const causes: (Cause | undefined)[] = [
    outer && {
      verdict: outer.code,
      title: "A channel reaches the nodes that have no modes.",
      message: "Next to a Dirichlet boundary the basis cannot be constant along it, which locks the solution.",
      cells: outer.cells,
      fixes: [{ label: "Give modes to all nodes", method: { nodes: "all" } }],
    },
    short && {
      verdict: short.code,
      title: "The slabs are too short.",
      message: "Heat hardly crosses a coarse cell within a slab, and each slab adds an error of its own at its start.",
      fixes: [enriching(options)],
    },
    {
      verdict: "too-few-modes",
      title: "The modes are too few.",
      message:
        "Each mode is a film with one coefficient for its slab. A channel takes about one for each time level, and none of them knows the source.",
      fixes: [keeping(2 * options.modes), enriching(options)],
    },
  ];
  return { causes: causes.filter((cause) => cause !== undefined) };
}
