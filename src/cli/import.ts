// The command "import", which makes a scene from a data file.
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
import { isBareList, likelyShapesText, namesOtherQuantity, shapeText, usualAxis } from "../core/io/import/plane";
import {
  checkPlaneSize,
  DRIVES,
  type Placement,
  posesStokes,
  sceneOfPlane,
  sceneWithPlane,
  sealedNote,
  usualOrigin,
} from "../core/io/import/scenes";
import { statisticsOf } from "../core/io/import/statistics";
import { type DataArray, namesOf } from "../core/io/read/data";
import { createEngine } from "../core/runtime/engine";
import type { Box, Point } from "../core/scene/figures";
import { valueAt } from "../core/scene/paths";
import { Refusal } from "../core/scene/refusal";
import { counted, short } from "../core/scene/wording";
import type { Scene } from "../core/study/scene/load";
import { withSettings } from "../core/study/scene/settings";
import { Study } from "../core/study/solve";
import { defineCommand, type Given, numbersOf, oneOf, wholeNumber } from "./command";
import { chosenSlice, readDataFile, SLICING_FLAGS } from "./data-file";
import { inFile, readScene } from "./files";
import { fromMesh, MESH_FLAGS } from "./import-mesh";
import { checkOutput, print, replaceFiles } from "./output";
import { tell } from "./report";
import { parseSettings, SOLVING_FLAGS } from "./solving";

const GRID_FLAGS = {
  ...SLICING_FLAGS,
  transpose: { help: "Swap the two indices." },
  flip: { value: "x|y|xy", help: "Mirror the data." },
  crop: { value: "X0,Y0,X1,Y1", help: "Keep these cells, counted from the lower left after the above." },
  step: { value: "N", help: "Keep every N-th cell each way." },
  threshold: { value: "T", help: "Make two phases: the values below T, and the rest." },
  phases: { value: "1,1e4,hole", help: "A κ or a hole for each phase, from the lowest value up." },
  transform: { value: "exp", help: `${Object.keys(TRANSFORMS).join(", ")}, or an expression in the value v.` },
  contrast: { value: "C", help: "Rescale κ to run from 1 to C." },
  isotropic: { help: "Let κ along x hold both ways, where the file gives a tensor." },
  "cell-size": {
    value: "DX,DY",
    help: "The sides of a fine cell of the scene, after --transpose and --step. By default they are the file's, or else the longer side of the domain is 1.",
  },
  origin: { value: "X,Y", help: "The lower left corner." },
  into: { value: "SCENE", help: "Lay the data over this scene's domain and mesh." },
} as const;

const FLOWS = Object.keys(DRIVES).filter((drive) => drive !== "source") as (keyof typeof DRIVES)[];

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
  coarse: { value: "NX,NY", help: "The coarse cells. They need not divide the data." },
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

function placementOf(given: Options): Placement {
  const pair = (flag: "coarse" | "cell-size" | "origin") =>
    given[flag] === undefined ? undefined : (numbersOf(given[flag], `--${flag}`, 2) as Point);
  const drive = given.flow === undefined ? undefined : oneOf(given.flow, "--flow", FLOWS);
  return { drive, coarse: pair("coarse"), cellSize: pair("cell-size"), origin: pair("origin"), unit: given.unit };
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
  const flip = given.flip ? oneOf(given.flip, "--flip", ["x", "y", "xy"]) : "";
  const turned = {
    ...cut,
    transpose: given.transpose,
    flipX: flip.includes("x"),
    flipY: flip.includes("y"),
    crop: given.crop ? (numbersOf(given.crop, "--crop", 4) as Box) : undefined,
    step: given.step ? wholeNumber(given.step, "--step", 1, 1e6) : undefined,
  };
  const choices = {
    array: given.array !== undefined,
    cellSize: given["cell-size"] !== undefined,
    isotropic: given.isotropic,
  };
  try {
    return { array, cut, plane: partOf(array, turned, choices) };
  } catch (error) {
    if (!(error instanceof Obstructed && error.unless)) throw error;
    throw new Refusal(`${error.message} The option for that is ${SETTLING_FLAGS[error.unless]}.`);
  }
}

function fromGrid(arrays: DataArray[], role: Role, given: Options, into?: Scene): Scene {
  if (role === "speed")
    refuseFlags(
      given,
      ["threshold", "phases", "transform", "contrast", "flow"],
      "does not go with --as speed, which poses waves with κ = v²",
    );
  const { array, cut, plane } = chosenPart(arrays, given);
  if (!into) checkPlaneSize(plane.shape, role === "speed");
  const facts = statisticsOf(plane.values);
  const number = (flag: "threshold" | "contrast") =>
    given[flag] === undefined ? undefined : numbersOf(given[flag], `--${flag}`, 1)[0];
  let meaning: Meaning = usualMeaning(plane, facts, array, role);
  if (given.threshold || given.phases || role === "perforations") {
    refuseFlags(given, ["transform", "contrast"], "is for a field of values. Give phases their κ with --phases");
    const phases = usualPhases(plane, facts, array, role, number("threshold"));
    meaning = { ...phases, materials: given.phases?.split(",").map(parseMaterial) ?? phases.materials };
  } else if (given.transform || given.contrast) {
    const { transform = "none" } = given;
    meaning = {
      kind: "values",
      transform: Object.hasOwn(TRANSFORMS, transform) ? TRANSFORMS[transform as "none"] : transform,
      contrast: number("contrast"),
    };
  }
  const found = interpret(plane, facts, meaning);
  if (posesStokes(given.flow) && !found.kappa.some(Number.isNaN))
    throw new Refusal(
      "Stokes flow goes around holes, and these data make none. Import them --as perforations, or give a phase as hole with --phases.",
    );
  const placement = placementOf(given);
  const scene = into ? sceneWithPlane(into, plane, meaning, found) : sceneOfPlane(plane, meaning, found, placement);
  const { axis = usualAxis(array), slice = 0 } = cut;
  const lostCorner = !into && !given.origin && !usualOrigin(plane, placement.cellSize) && plane.origin;
  const notes = [
    arrays.length > 1 && `Took ${array.name}, of ${namesOf(arrays)}.`,
    array.shape.length === 3 &&
      array.shape[axis] > 1 &&
      `Took slice ${slice} along index ${axis} of ${shapeText(array.shape)}.`,
    Number(given.step) > 1 && `Kept one cell in ${given.step} each way, with no averaging.`,
    ...plane.notes,
    ...found.notes,
    !into &&
      role === "speed" &&
      `Posed waves with k = ${valueAt(scene.problem, ["wavenumber"])}, which the grid resolves, from a point source near the top.`,
    lostCorner &&
      `The corner (${lostCorner.map((at) => short(at, 10)).join(", ")}) is too far out for so small a grid, and became (0, 0).`,
    into
      ? `${plane.shape.join(" × ")} cells are stretched over the domain. Each fine cell takes the value at its centre.`
      : `${plane.shape.join(" × ")} fine cells${plane.notes.length ? "" : ", one for each of the data's,"} under ${scene.mesh.coarse.join(" × ")} coarse cells.`,
    sealedNote(plane, found, placement),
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
  summary: "Make a self-contained scene from a grid, an image or a mesh.",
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
    if (given.flow) tell(await flowNotes(scene));

    const text = `${JSON.stringify(scene, null, 2)}\n`;
    if (given.out) replaceFiles([[given.out, text]]);
    else print(text);
  },
});
