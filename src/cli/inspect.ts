import { equationFor } from "../core/equations/equation";
import { entryNames } from "../core/multiscale/effective/tensor";
import { Refusal } from "../core/scene/refusal";
import { short } from "../core/scene/wording";
import { inspectSite } from "../core/study/inspect";
import { type InspectionNumbers, inspectionNumbers } from "../core/study/inspection-numbers";
import { Study } from "../core/study/solve";
import { defineCommand } from "./command";
import { formatOf, writeExport } from "./exporting";
import { inFile } from "./files";
import { checkOutput, printLine } from "./output";
import { clearProgress, showProgress } from "./report";
import { parseTarget, SOLVING_FLAGS, sceneWithSettings, withEngine } from "./solving";

function report(numbers: InspectionNumbers): string {
  const { eigenvalues, modes = 0, threshold = 0, perforationEigenvalues, perforationModes = 0 } = numbers;
  const { tailEnergy, tailAmplitude, rate, tensors, jump, moments } = numbers;
  const row = (...cells: (string | number | undefined)[]) =>
    cells
      .map((cell) => (typeof cell === "number" ? short(cell, 5) : (cell ?? "")).padEnd(16))
      .join("")
      .trimEnd();
  const spectrum = (title: string, values: number[], kept: number, gap: number) => [
    row(title, "eigenvalue"),
    ...values.map((value, k) =>
      row(k + 1, value, k < kept ? "kept" : gap && value < gap ? "left out, below the threshold" : "left out"),
    ),
    ...(gap ? [row("threshold", gap)] : []),
  ];
  const tails = [
    row("beyond layer", "tail energy", "tail amplitude"),
    ...tailEnergy.map((energy, k) => row(k, energy, tailAmplitude[k])),
    ...(rate?.energy ? [row("per layer", rate.energy, rate.amplitude)] : []),
  ];
  const tables = [
    eigenvalues.length > 0 && spectrum("mode", eigenvalues, modes, threshold),
    perforationEigenvalues && spectrum("perforation", perforationEigenvalues, perforationModes, 0),
    tailEnergy.length > 0 && tails,
    tensors && [
      row(...entryNames(tensors[0].tensor), "tensor"),
      ...tensors.map(({ label, tensor }) => row(...tensor, label)),
    ],
    jump && [row("mean jump", "rms jump", "largest jump"), row(jump.mean, jump.rms, jump.largest)],
    moments?.length && [
      row("weight", "moment of jump"),
      ...moments.map(({ label, value, imposed }) => row(label, value, imposed ? "imposed" : "free")),
    ],
  ].filter((table) => Array.isArray(table));
  return tables.map((lines) => lines.join("\n")).join("\n\n");
}

export const inspect = defineCommand({
  summary: "Print the spectrum and the decay of the basis at one coarse cell, node or edge.",
  usage: "inspect SCENE --cell I,J",
  files: [1, 1],
  flags: {
    cell: { value: "I,J[,K]", help: "A coarse cell, counted from 0 at the lower left." },
    node: { value: "I,J[,K]", help: "A coarse node." },
    edge: { value: "I,J,h|v", help: "The coarse edge that leaves a node rightwards or upwards; d is the diagonal." },
    json: { help: "Print JSON." },
    out: { value: "FILE.mtx", help: "Export its matrices, eigenpairs and patch, as files named after this one." },
    ...SOLVING_FLAGS,
  },
  async run([file], given) {
    const target = parseTarget(given);
    if (!target) throw new Refusal("Say what to inspect, with --cell I,J, --node I,J or --edge I,J,h.");
    const { out } = given;
    if (out && formatOf(out) !== "mtx")
      throw new Refusal(`--out writes Matrix Market files, so its name must end in .mtx, unlike "${out}".`);
    if (out) checkOutput(out, [file]);
    await withEngine(given.threads, async (engine) => {
      const scene = await sceneWithSettings(file, given.set);
      const work = async () => {
        const study = await Study.begin(scene, engine, { onProgress: showProgress }, false);
        if (out) writeExport(out, await (await import("../core/io/export/site")).exportSite(study, target), [file]);
        return inspectSite(study, target);
      };
      const numbers = inspectionNumbers(await inFile(file, work).finally(clearProgress));
      // Transport has no export of a site.
      const advice =
        equationFor(scene.problem).kind === "transport"
          ? "The app shows its stages."
          : "--out exports its basis functions.";
      printLine(
        given.json
          ? JSON.stringify(numbers)
          : report(numbers) || `This method has neither a spectrum nor tails. ${advice}`,
      );
    });
  },
});
