// Adaptive MsFEM (Chamoin and Legoll 2018, section 5): runs the loop, and reports its steps and its best iterate.

import { gather, sliceColumns } from "../../linalg/matrix";
import { fineSpacing } from "../../mesh/grid";
import { hasInnerBoundary } from "../../mesh/mesh";
import { functionsOf, type Inspection, subscripted } from "../../multiscale/inspection";
import type { Solver } from "../../multiscale/method";
import { holeData } from "../../multiscale/patches/extension";
import { withJumps } from "../../physics/dg/jumps";
import { isZero } from "../../physics/fields";
import type { Loads } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { evaluate } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import { Refusal, type Warning } from "../../scene/refusal";
import { counted, percent, short } from "../../scene/wording";
import { SOURCES } from "../../solvers/adaptation";
import type { CoarseMap } from "../../solvers/coarse-map";
import type { Context, Step } from "../../solvers/context";
import { explainAdaptive } from "./causes";
import { type Element, fineAt, firstElements, sidesOf, tilesOf, widthOf } from "./elements";
import { functionsOnTiles, type Setting, solidTiles } from "./functions";
import { adapt, fieldOn, type Iterate, type Refinement, shareOf, totalOf } from "./loop";
import type { AdaptiveOptions } from "./options";

function settingOf(tiles: Model, { dirichlet }: Loads, options: AdaptiveOptions, context: Context): Setting {
  const [spacing, sides] = [fineSpacing(tiles.grid), sidesOf(tiles, firstElements(tiles)[0])];
  const path = ["method", "period"];
  const period = options.period.map((given, d) => {
    const [length, most] = [evaluate(given, tiles.geometry.parameters), sides[d] * spacing[d]];
    if (!(length >= 0 && length <= most * (1 + 1e-9)))
      throw new Refusal(`must be from 0 to a coarse cell's side, ${short(most)}, but is ${short(length)}.`, [
        ...path,
        d,
      ]);
    return Math.max(1, Math.round(length / spacing[d] || sides[d] / 4));
  });
  const onHoles = !hasInnerBoundary(tiles.mesh) || holeData(tiles, dirichlet).every(isZero) ? undefined : dirichlet;
  return { tiles, dirichlet: onHoles, period: period as Point, context };
}

/** A maker of lists that have a number per element on each of its tiles. */
function spreading(tiles: Model, elements: Element[]) {
  const owners = new Int32Array(tiles.cells.length);
  for (const [id, element] of elements.entries()) for (const tile of tilesOf(tiles, element)) owners[tile] = id;
  return (of: (element: Element, id: number) => number) => gather(new Float64Array(elements.map(of)), owners);
}

const LABELS = { micro: "Local mesh indicator", over: "Oversampling indicator", macro: "Cell size indicator" };

function mapsOf({ tiles, period }: Setting, { elements, indicators, parts, bound }: Iterate): CoarseMap[] {
  const onTiles = spreading(tiles, elements);
  const map = (id: string, label: string, of: (element: Element, id: number) => number): CoarseMap => ({
    id,
    label,
    site: "cell",
    logarithmic: false,
    values: onTiles(of),
  });
  const norm = bound.norm || 1;
  return [
    map("size", "Size H, in fine cells", (element) => widthOf(tiles, element)),
    map("layer", "Layer d, in fine cells", ({ layers }) => layers * Math.max(...period)),
    map("local-step", "Mesh h, in fine cells", ({ step }) => step),
    map("bound", "Bound by cell", (_, id) => parts[id] / norm),
    ...SOURCES.map((source) => map(source, LABELS[source], (_, id) => indicators[source][id] / norm)),
  ];
}

function stepOf(setting: Setting, index: number, now: Iterate, next?: Refinement): Step {
  const { tiles } = setting;
  const [micro, over, macro] = SOURCES.map((source) => totalOf(now, source));
  const corners = now.elements.flatMap(({ at, span }) =>
    [at, at.map((i) => i + span)].flatMap((tile) => fineAt(tiles, tile)),
  );
  return {
    kind: "adaptive",
    index,
    field: now.field.slice(),
    dofs: now.dofs,
    residual: shareOf(now),
    adaptation: {
      progress: {
        cells: now.elements.length,
        estimate: now.bound.absolute / (now.bound.norm || now.bound.absolute || 1),
        indicators: { micro, over, macro },
        next: next?.source,
      },
      boxes: Float32Array.from(corners, (cells, k) => cells / tiles.grid.fine[k % 2]),
      marked: next?.marked ?? [],
      maps: mapsOf(setting, now),
    },
  };
}

function shortfall(best: Iterate, index: number, last: number, { tolerance, iterations }: AdaptiveOptions): Warning[] {
  if (shareOf(best) <= tolerance) return [];
  const cause =
    index < last
      ? `It was lowest at step ${index}, whose solution is returned: splitting cells below the period, or across channels, can raise it.`
      : last === iterations
        ? "Allow more steps."
        : "No cell that matters can be refined further. Allow more splits, with a refinement that 8 or 16 divides.";
  const message = `After ${counted(last, "step")} the error bound is ${percent(shareOf(best))}, above the tolerance of ${percent(tolerance)}. ${cause}`;
  return [{ code: "tolerance-not-met", message }];
}

async function inspectElement(setting: Setting, element: Element): Promise<Inspection> {
  const { tiles, period } = setting;
  const [support, width] = [solidTiles(tiles, element), widthOf(tiles, element)];
  const hats = await functionsOnTiles(setting, { ...element, step: width, layers: 0 });
  const own = await functionsOnTiles(setting, element);
  const layer = element.layers * Math.max(...period);
  return {
    support,
    sections: [],
    construction: [
      {
        id: "hat",
        title: "Coarse hats",
        equation: String.raw`\chi^0_i\ \text{ bilinear on }K`,
        note: "They test the equation. At a vertex that hangs on a longer edge, the value comes from that edge.",
        functions: functionsOf(support, sliceColumns(hats, 0, 4), subscripted("χ⁰")),
      },
      {
        id: "basis",
        title: "Basis function",
        equation: String.raw`\begin{gathered}-\nabla\cdot(\kappa\nabla\chi_i)=0\ \text{ in }S_K\supset K\\\chi_i=\chi^0_i\ \text{ on }\partial S_K\end{gathered}`,
        note: `At the end this cell has H = ${width}, a layer d = ${layer} and a local mesh h = ${element.step}, all in fine cells.`,
        functions: functionsOf(support, sliceColumns(own, 0, 4), subscripted("χ")),
      },
    ],
  };
}

export const adaptiveSolver: Solver<AdaptiveOptions> = {
  async solve(tiles, loads, options, context) {
    const setting = settingOf(tiles, loads, options, context);
    const show = (index: number, now: Iterate, next?: Refinement) => context.show(stepOf(setting, index, now, next));
    const { best, index, last } = await adapt(setting, loads, options, show);
    // The timeline ends on the solution.
    if (index < last) show(last + 1, best);
    const { elements, bound, parts, dofs } = best;
    const [field, onTiles] = [best.field.slice(), spreading(tiles, elements)];
    return {
      ...withJumps(tiles, field),
      field,
      dofs,
      warnings: [...shortfall(best, index, last, options), ...best.warnings],
      broken: elements.some(({ layers }) => layers > 0),
      bounded: { bound, parts: onTiles(({ span }, id) => parts[id] / span) },
      respond(others) {
        const own = settingOf(tiles, others, options, context);
        // Only data on holes change the functions.
        return fieldOn(own.dirichlet || setting.dirichlet ? own : setting, elements, others);
      },
      explain(found) {
        const cutShort = index === options.iterations;
        const ending = { bound: shareOf(best), cutShort, elementOf: onTiles((_, id) => id) };
        return explainAdaptive(tiles, options, ending, found);
      },
    };
  },

  async inspect(tiles, loads, id, options, context) {
    const setting = settingOf(tiles, loads, options, context);
    const { elements } = (await adapt(setting, loads, options)).best;
    return inspectElement(setting, elements.find((element) => tilesOf(tiles, element).includes(id)) as Element);
  },
};
