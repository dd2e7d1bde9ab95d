// The command "check", which measures another program's vectors.
import { vectorsIn } from "../core/io/import/vectors";
import { Refusal } from "../core/scene/refusal";
import { percent, short } from "../core/scene/wording";
import { groundsOf, ordersOfBasis, ordersOfSolution, type Ranking } from "../core/study/imported/likely-orders";
import { compareBasis, compareSolution, type ImportedVectors, orderNamed } from "../core/study/imported/vectors";
import type { Target } from "../core/study/inspect";
import { Study } from "../core/study/solve";
import { defineCommand } from "./command";
import { ARRAY_FLAG, readDataFile } from "./data-file";
import { inFile } from "./files";
import { printLine } from "./output";
import { type Line, reportLines, tell } from "./report";
import { parseTarget, SOLVING_FLAGS, sceneWithSettings, withEngine } from "./solving";

async function solutionReport(study: Study, imported: ImportedVectors): Promise<{ numbers: object; lines: Line[] }> {
  const { errors, warnings } = await compareSolution(study, imported);
  const shown = (error: number) => (warnings.length ? short(error) : percent(error, 4));
  return {
    numbers: { errors, warnings: warnings.length ? warnings : undefined },
    lines: [
      ["errors", `l2 ${shown(errors.l2)}, energy ${shown(errors.energy)}`],
      ["warning", warnings[0]?.message],
    ],
  };
}

async function basisReport(
  study: Study,
  imported: ImportedVectors,
  target: Target,
): Promise<{ numbers: object; lines: Line[] }> {
  const { stage: _, decay, ...angles } = await compareBasis(study, imported, target);
  const listed = (values?: number[], unit = "") => values?.map((value) => short(value, 3) + unit).join(", ");
  return {
    numbers: { ...angles, ...decay },
    lines: [
      ["vectors", angles.columns.map((k) => k + 1).join(", ") || `none lives on this ${target.site}`],
      ["to site", listed(angles.angleToSite, "°")],
      ["largest", angles.largestAngle !== undefined && listed([angles.largestAngle], "°")],
      ["to space", listed(angles.angleToSpace, "°")],
      ["tails", decay && `energy ${listed(decay.tailEnergy)}`],
      ["", decay && `amplitude ${listed(decay.tailAmplitude)}`],
    ],
  };
}

function choiceNote(ranking: Ranking): string {
  const [first, ...others] = ranking.orders.map(({ id }) => id);
  const equals = others.slice(0, ranking.tied - 1);
  const tie = equals.length ? ` It is a tie with ${equals.join(", ")}.` : "";
  return `Took the order "${first}", ${groundsOf(ranking)}.${tie} --order can also be ${others.join(", ")}.`;
}

export const check = defineCommand({
  summary: "Measure another program's solution or basis functions against this scene's.",
  usage: "check SCENE VECTORS",
  files: [2, 2],
  flags: {
    cell: { value: "I,J", help: "Take the vectors as basis functions, and check this coarse cell's." },
    node: { value: "I,J", help: "The same for a coarse node." },
    edge: { value: "I,J,h|v", help: "The same for a coarse edge." },
    order: { value: "NAME", help: "The order of the nodes. The default is the one nearest to our own result." },
    ...ARRAY_FLAG,
    json: { help: "Print JSON." },
    ...SOLVING_FLAGS,
  },
  async run([scenePath, path], given) {
    const target = parseTarget(given);
    const [scene, file] = [await sceneWithSettings(scenePath, given.set), await readDataFile(path)];
    if (!file.arrays.length) throw new Refusal(`${path} is a mesh with no values on its nodes.`);
    await withEngine(given.threads, async (engine) => {
      const study = await inFile(scenePath, () => Study.begin(scene, engine, {}, !target));
      await inFile(path, async () => {
        const { vectors, orders } = vectorsIn(file.arrays, given.array, scene, study.model);
        if (!target && vectors.columns > 1)
          throw new Refusal(
            `The file has ${vectors.columns} vectors. For basis functions, say whose with --cell I,J or --node I,J.`,
          );
        const ranking = given.order
          ? undefined
          : await (target ? ordersOfBasis(study, vectors, orders, target) : ordersOfSolution(study, vectors, orders));
        const order = given.order ? orderNamed(orders, given.order) : (ranking?.orders ?? orders)[0];
        const { numbers, lines } = await (target
          ? basisReport(study, { vectors, order }, target)
          : solutionReport(study, { vectors, order }));
        if (ranking && orders.length > 1) tell([choiceNote(ranking)]);
        printLine(
          given.json
            ? JSON.stringify({ order: order.id, ...numbers })
            : reportLines(path, [["order", order.label], ...lines]),
        );
      });
    });
  },
});
