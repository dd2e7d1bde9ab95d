// The command "import", which makes a scene from a data file.

import {
  isBareList,
  layoutNote,
  likelyShapesText,
  namesOtherQuantity,
  shapeText,
  usualAxis,
} from "../core/io/import/block";
import { checkDrive, DRIVES, type Drive, type Placement, posesStokes } from "../core/io/import/drives";
import {
  interpret,
  type Meaning,
  parseMaterial,
  type Role,
  TRANSFORMS,
  usualMeaning,
  usualPhases,
} from "../core/io/import/meaning";
import { Obstructed, partOf } from "../core/io/import/part";
import {
  checkBlockSize,
  sceneOfBlock,
  sceneWithBlock,
  sealedNote,
  spansOf,
  usualOrigin,
} from "../core/io/import/scenes";
import { statisticsOf } from "../core/io/import/statistics";
import { type DataArray, namesOf } from "../core/io/read/data";
import { createEngine } from "../core/runtime/engine";
import { valueAt } from "../core/scene/paths";
import { Refusal } from "../core/scene/refusal";
import { counted, short } from "../core/scene/wording";
import { isFineOnly } from "../core/study/catalogue/choices";
import type { Scene } from "../core/study/scene/load";
import { withSettings } from "../core/study/scene/settings";
import { Study } from "../core/study/solve";
import { defineCommand, type Given, numbersOf, oneOf, wholeNumber } from "./command";
import { chosenSlice, readDataFile, SLICING_FLAGS } from "./data-file";
import { inFile, readScene } from "./files";
import { fromMesh, MESH_FLAGS } from "./import-mesh";
import { checkOutput } from "./output";
import { tell } from "./report";
import { writeScene } from "./scene-file";
import { parseSettings, SOLVING_FLAGS } from "./solving";

const GRID_FLAGS = {
  ...SLICING_FLAGS,
  transpose: { help: "Swap x and y." },
  flip: { value: "x|y|xy", help: "Mirror the data. A volume may be mirrored in z too, as in xz." },
  crop: {
    value: "X0,Y0,X1,Y1",
    help: "Keep these cells, counted from the lower left after the above. A volume takes X0,Y0,Z0,X1,Y1,Z1.",
  },
  step: { value: "N", help: "Keep every N-th cell each way." },
  threshold: { value: "T", help: "Make two phases: the values below T, and the rest." },
  phases: { value: "1,1e4,hole", help: "A κ or a hole for each phase, from the lowest value up." },
  transform: { value: "exp", help: `${Object.keys(TRANSFORMS).join(", ")}, or an expression in the value v.` },
  contrast: { value: "C", help: "Rescale κ to run from 1 to C." },
  isotropic: { help: "Let κ along x hold every way, where the file gives a tensor." },
  "cell-size": {
    value: "DX,DY[,DZ]",
    help: "The sides of a fine cell of the scene, after --transpose and --step. By default they are the file's, or else the longest side of the domain is 1.",
  },
  origin: { value: "X,Y[,Z]", help: "The lower left corner." },
  into: { value: "SCENE", help: "Lay the data over this scene's domain and mesh." },
} as const;

const FLOWS = Object.keys(DRIVES).filter((drive) => drive !== "source") as Drive[];

const FLAGS = {
  as: {
    value: "ROLE",
    help: "coefficient, speed (of waves: κ = v²), perforations or mesh. The default is a mesh for a mesh, perforations for Stokes flow, and else a coefficient.",
  },
  out: { value: "FILE", help: "Write the scene there instead of to standard output." },
  flow: {
    value: "FLOW",
    help: `${FLOWS.join(", ")}: pose a flow across the domain, a water flood or Stokes flow, in place of a source.`,
  },
  coarse: { value: "NX,NY[,NZ]", help: "The coarse cells. They need not divide the data." },
  unit: { value: "NAME", help: "The unit of length, as a label." },
  set: SOLVING_FLAGS.set,
  ...GRID_FLAGS,
  ...MESH_FLAGS,
} as const;

type Options = Given<typeof FLAGS>;

function refuseFlags(given: Options, names: string[], reason: string): void {
  const stray = names.find((name) => Object.hasOwn(given, name));
  if (stray) throw new Refusal(`--${stray} ${reason}.`);
}

const dimensionOf = (given: Options) => (given.volume ? 3 : 2);

function placementOf(given: Options): Placement {
  const perAxis = (flag: "coarse" | "cell-size" | "origin") =>
    given[flag] === undefined ? undefined : numbersOf(given[flag], `--${flag}`, dimensionOf(given));
  const drive = given.flow === undefined ? undefined : oneOf(given.flow, "--flow", FLOWS);
  if (drive) checkDrive(drive, dimensionOf(given));
  return {
    drive,
    coarse: perAxis("coarse"),
    cellSize: perAxis("cell-size"),
    origin: perAxis("origin"),
    unit: given.unit,
  };
}

const SETTLING_FLAGS = { array: "--array", cellSize: "--cell-size" };

function chosenPart(arrays: DataArray[], given: Options) {
  const { array, cut } = chosenSlice(arrays, given);
  const { length } = array.values;
  if (isBareList(array) && !given.shape) {
    const [rows, width] = array.shape;
    const table = array.wrapped ? ` If it is a table of ${rows} rows, give ${shapeText(array.shape)}.` : "";
    throw new Refusal(
      `The file lists ${counted(length, "value")}${array.wrapped ? `, ${width} to a line,` : ""} without their shape. Give it with --shape. ${likelyShapesText(length)}${table}`,
    );
  }
  if (given.array === undefined && arrays.length > 1 && namesOtherQuantity(array.name) && !array.obstacles?.length)
    throw new Refusal(`None of ${namesOf(arrays.slice(0, 20))} is named as κ is. Choose one with --array.`);
  const flips = ["x", "y", "xy", ...(given.volume ? ["z", "xz", "yz", "xyz"] : [])];
  const turned = {
    ...cut,
    transpose: given.transpose,
    flip: given.flip && oneOf(given.flip, "--flip", flips),
    crop: given.crop ? numbersOf(given.crop, "--crop", 2 * dimensionOf(given)) : undefined,
    step: given.step ? wholeNumber(given.step, "--step", 1, 1e6) : undefined,
  };
  const choices = {
    array: given.array !== undefined,
    cellSize: given["cell-size"] !== undefined,
    isotropic: given.isotropic,
  };
  try {
    return { array, cut: turned, block: partOf(array, turned, choices) };
  } catch (error) {
    if (!(error instanceof Obstructed && error.unless)) throw error;
    throw new Refusal(`${error.message} The option for that is ${SETTLING_FLAGS[error.unless]}.`);
  }
}

function fromGrid(arrays: DataArray[], role: Role, given: Options, into?: Scene): Scene {
  if (role === "speed")
    refuseFlags(
      given,
      ["threshold", "phases", "transform", "contrast", "flow", "volume"],
      "does not go with --as speed, which poses waves with κ = v² in a plane",
    );
  const placement = placementOf(given);
  const { array, cut, block } = chosenPart(arrays, given);
  if (!into) checkBlockSize(block.shape, role === "speed");
  const facts = statisticsOf(block.values);
  const number = (flag: "threshold" | "contrast") =>
    given[flag] === undefined ? undefined : numbersOf(given[flag], `--${flag}`, 1)[0];
  let meaning: Meaning = usualMeaning(block, facts, array, role);
  if (given.threshold || given.phases || role === "perforations") {
    refuseFlags(given, ["transform", "contrast"], "is for a field of values. Give phases their κ with --phases");
    const phases = usualPhases(block, facts, array, role, number("threshold"));
    meaning = { ...phases, materials: given.phases?.split(",").map(parseMaterial) ?? phases.materials };
  } else if (given.transform || given.contrast) {
    const { transform = "none" } = given;
    meaning = {
      kind: "values",
      transform: Object.hasOwn(TRANSFORMS, transform) ? TRANSFORMS[transform as "none"] : transform,
      contrast: number("contrast"),
    };
  }
  const found = interpret(block, facts, meaning);
  if (posesStokes(given.flow) && !found.kappa.some(Number.isNaN))
    throw new Refusal(
      "Stokes flow goes around holes, and these data make none. Import them --as perforations, or give a phase as hole with --phases.",
    );
  const scene = into ? sceneWithBlock(into, block, meaning, found) : sceneOfBlock(block, meaning, found, placement);
  const { axis = usualAxis(array), slice = 0 } = cut;
  const lostCorner = !into && !given.origin && !usualOrigin(block, placement.cellSize) && block.origin;
  const notes = [
    arrays.length > 1 && `Took ${array.name}, of ${namesOf(arrays)}.`,
    cut.volume
      ? layoutNote(array, cut)
      : array.shape.length === 3 &&
        array.shape[axis] > 1 &&
        `Took slice ${slice} along index ${axis} of ${shapeText(array.shape)}.`,
    Number(given.step) > 1 && `Kept one cell in ${given.step} each way, with no averaging.`,
    cut.volume &&
      block.spacing &&
      !placement.cellSize &&
      `A voxel is ${`${block.spacing.map((side) => short(side, 6)).join(" × ")} ${block.unit ?? ""}`.trim()}.`,
    ...block.notes,
    ...found.notes,
    !into &&
      role === "speed" &&
      `Posed waves with k = ${valueAt(scene.problem, ["wavenumber"])}, which the grid resolves, from a point source near the top.`,
    lostCorner &&
      `The corner (${lostCorner.map((at) => short(at, 10)).join(", ")}) is too far out for so small a grid, and became (${lostCorner.map(() => 0).join(", ")}).`,
    into
      ? `${block.shape.join(" × ")} cells are stretched over the domain. Each fine cell takes the value at its centre.`
      : `${block.shape.join(" × ")} fine cells${block.notes.length ? "" : ", one for each of the data's,"} under ${scene.mesh.coarse.join(" × ")} coarse cells.`,
    cut.volume &&
      !into &&
      isFineOnly(scene) &&
      "The method is fine, since a multiscale basis costs far more at this size.",
    given.flow && sealedNote(spansOf(block, found.kappa), placement),
  ];
  tell(notes.filter((note) => typeof note === "string"));
  return scene;
}

/** What stops the flow that was asked for. The scene is still written, since a change to it may mend that. */
async function flowNotes(scene: Scene): Promise<string[]> {
  try {
    const { warnings } = (await Study.begin(scene, createEngine(), {}, false)).summary();
    return warnings.filter(({ code }) => code === "no-flow").map(({ message }) => message);
  } catch (error) {
    if (error instanceof Refusal) return [`As it stands, the scene cannot be solved. ${error.message}`];
    throw error;
  }
}

export const importData = defineCommand({
  summary: "Make a scene from a grid, an image, a volume or a mesh.",
  usage: "import FILE --as coefficient|speed|perforations|mesh --out SCENE",
  files: [1, 1],
  flags: FLAGS,
  async run([path], given) {
    const settings = parseSettings(given.set);
    const asked =
      given.as === undefined ? undefined : oneOf(given.as, "--as", ["coefficient", "speed", "perforations", "mesh"]);
    if (given.out) checkOutput(given.out, [path, ...(given.into ? [given.into] : [])]);
    if (given.into)
      refuseFlags(
        given,
        ["flow", "coarse", "unit", "cell-size", "origin"],
        "does not go with --into, whose scene decides that",
      );
    const into = given.into ? await readScene(given.into) : undefined;
    const file = await readDataFile(path, given);
    if (given.out) checkOutput(given.out, file.paths);
    const role = asked ?? (file.kind === "mesh" ? "mesh" : posesStokes(given.flow) ? "perforations" : "coefficient");
    const scene = await inFile(path, () => {
      if ((role === "mesh") !== (file.kind === "mesh"))
        throw new Refusal(
          `This is a ${file.kind} (${file.format}), so import it --as ${file.kind === "mesh" ? "mesh" : "coefficient or perforations"}.`,
        );
      refuseFlags(
        given,
        Object.keys(file.kind === "mesh" ? GRID_FLAGS : MESH_FLAGS).filter((flag) => flag !== "array"),
        `does not apply to a ${file.kind}`,
      );
      tell(file.notes);
      return withSettings(
        file.kind === "mesh"
          ? fromMesh(file.mesh, given, placementOf(given))
          : fromGrid(file.arrays, role as Role, given, into),
        settings,
      );
    });
    // A volume takes too long to mesh for that, and its own note has said what is sealed.
    if (given.flow && !given.volume) tell(await flowNotes(scene));
    writeScene(scene, given.out);
  },
});
