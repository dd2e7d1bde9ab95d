// A paper's experiments as data, from which both `mesoscope reproduce` and the Papers page work.
import type { SceneInput } from "../../core/study/scene/load";
import type { Study } from "../../core/study/solve";

/** One number to recompute. */
export interface Row {
  /** Unique in its experiment, with the unit: "H = 1/8, linear with bubbles, L² (%)". */
  label: string;
  expected: number;
  /** Printed in the paper, or found by a program that shares nothing with this one. */
  source: "published" | "independent";
  /** The largest difference that passes, in the unit of `expected`. */
  tolerance: number;
  /** What the paper prints, where `expected` is independent. */
  published?: number;
  /** What is solved for it. Neighbouring rows with an equal scene share the solve. */
  scenes: SceneInput[];
  /** False if `measure` needs no fine solution. */
  reference?: boolean;
  /** True if only the full run has this row. */
  full?: boolean;
  /** The value, from the solved `scenes` in their order. */
  measure(studies: Study[]): number | Promise<number>;
}

export interface Experiment {
  /** Unique in its paper, as "table-4.2". */
  id: string;
  /** "Table 4.2: high-order edge data" */
  title: string;
  /** The set-up and what to notice, in a sentence or three. TeX may stand between dollars. */
  about: string;
  /** Where the medium is a stand-in, or a published number is not reproduced, and why. */
  caveat?: string;
  rows: Row[];
}

export interface Paper {
  citation: string;
  /** The idea in a paragraph. TeX may stand between dollars. */
  idea: string;
  experiments: Experiment[];
  /** Experiments of the paper that are not here, each with its reason. */
  leftOut?: string[];
}
