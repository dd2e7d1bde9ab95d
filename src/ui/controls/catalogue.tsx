// Every control of a scene, by name. The sidebar shows them all; a projector or a lesson shows some.

import type { ComponentType, ReactNode } from "react";
import { equationFor } from "../../core/equations/equation";
import { PROBLEMS } from "../../core/equations/registry";
import { dimensionOf } from "../../core/scene/geometry";
import { valueAt, withValue } from "../../core/scene/paths";
import { type Choice, methodControls, problemControls } from "../../core/study/catalogue/choices";
import { equationOf, methodEntry } from "../../core/study/catalogue/registry";
import type { Scene } from "../../core/study/scene/load";
import { hasMedium, unknownOf } from "../../store/declared";
import { changeProblem, pose } from "../../store/editing/posing";
import { chooseMethod } from "../../store/editing/returning";
import { setValue } from "../../store/editing/scene";
import { notifyIfRefused } from "../../store/session";
import { Tex } from "../Tex";
import { type Boundary, BoundaryControl, ConditionControl } from "./BoundaryControl";
import { JumpControl } from "./FeatureFields";
import { FluxTable } from "./FluxTable";
import { bound, Labelled, SelectControl, TextControl } from "./inputs";
import {
  AnisotropyControl,
  ContrastControl,
  DataControl,
  LogNormalControl,
  MobilityControl,
  NoiseControl,
} from "./MediumControls";
import {
  CellsControl,
  CoarseControl,
  CountsControl,
  DiagonalControl,
  DomainControl,
  ExtrudeControl,
  HoldControl,
  OutlineSizeControl,
  PartitionControl,
  RefineControl,
} from "./MeshControls";
import { MethodSelect } from "./MethodSelect";
import { OptionControl } from "./OptionControl";
import { NewParameter, ParameterControl } from "./ParameterControls";
import { ShapeList } from "./ShapeList";

function MethodControl({ scene }: { scene: Scene }) {
  const { method } = scene;
  const { summary, describe } = methodEntry(method.type);
  const choose = (choice: Choice) => notifyIfRefused(chooseMethod(choice));
  return (
    <Labelled label="Method" help={describe?.(method, equationFor(scene.problem)) ?? summary}>
      <MethodSelect label="Method" scene={scene} choose={choose} />
    </Labelled>
  );
}

function ProblemControl({ scene }: { scene: Scene }) {
  const offered = Object.entries(PROBLEMS).filter(([, { dimensions }]) => dimensions.includes(dimensionOf(scene)));
  const labels = Object.fromEntries(offered.map(([type, { label }]) => [type, label]));
  const choose = (type: string) => notifyIfRefused(changeProblem(type));
  return <SelectControl label="Problem" value={scene.problem.type as string} choices={labels} commit={choose} />;
}

/** "Main" has what the app is for, and is short enough to show on a laptop without scrolling. It ends with the method. */
export const SECTIONS = ["Main", "Method", "Problem", "Medium", "Mesh"] as const;

export interface Entry {
  /** Stored in links and lessons, so never renamed. */
  id: string;
  label: string;
  section: (typeof SECTIONS)[number];
  advanced?: boolean;
  group?: string;
  node: ReactNode;
}

function boundariesOf(scene: Scene): Boundary[] {
  const found = problemControls(scene).filter(([, { kind }]) =>
    ["boundary", "supports", "walls", "flows"].includes(kind),
  );
  return found.map(([key, control]) => ({
    key,
    control,
    named: found.length > 1,
    unknown: key === "heatBoundary" ? "T" : equationFor(scene.problem).symbol,
  }));
}

function optionEntries(scene: Scene, owner: "problem" | "method"): Entry[] {
  const ofProblem = owner === "problem";
  return (ofProblem ? problemControls(scene) : methodControls(scene)).map(([key, control]) => {
    const boundary = ofProblem && boundariesOf(scene).find((each) => each.key === key);
    // A switch, such as that for time, changes the problem, which the method may then not solve.
    const commit = (value: unknown) =>
      ofProblem && control.kind === "switch"
        ? pose(withValue(scene, [owner, key], value))
        : setValue([owner, key], value);
    const value = valueAt(scene, [owner, key]);
    return {
      id: `${owner}.${key}`,
      label: control.label,
      section: ofProblem ? "Problem" : "Method",
      advanced: control.advanced,
      group: control.group,
      node: boundary ? (
        <BoundaryControl scene={scene} boundary={boundary} />
      ) : (
        <OptionControl control={control} value={value} commit={commit} />
      ),
    };
  });
}

function rimEntries(scene: Scene): Entry[] {
  const imported = scene.mesh.cells === "imported";
  const where = imported ? "every edge that is not along a side of the box" : "the holes' edges";
  return boundariesOf(scene).map((boundary) => {
    const heat = boundary.key === "heatBoundary";
    const condition = heat ? "condition for heat" : "condition";
    return {
      id: heat ? "heatRims" : "rims",
      label: `Condition${heat ? " for heat" : ""} on the rims`,
      section: "Problem",
      node: (scene.perforations.length > 0 || imported) && (
        <ConditionControl
          scene={scene}
          boundary={boundary}
          label={heat ? "Heat" : "Rims"}
          names={["perforations"]}
          help={`The ${condition} on ${where}.`}
        />
      ),
    };
  });
}

const FLAT_ONLY = ["noise", "cells", "partition", "extrude"];

/** Without a medium, holes are obstacles at rest, so their rims take no condition. */
export const catalogueOf = (scene: Scene): Entry[] =>
  entriesOf(scene)
    .filter(({ section, id }) => hasMedium(scene) || (section !== "Medium" && id !== "rims"))
    .filter(({ id }) => dimensionOf(scene) === 2 || !FLAT_ONLY.includes(id));

function entriesOf(scene: Scene): Entry[] {
  const entry =
    (section: Entry["section"], advanced = false) =>
    (id: string, label: string, Shown: ReactNode | ComponentType<{ scene: Scene }>): Entry => ({
      section,
      id,
      label,
      advanced,
      node: typeof Shown === "function" ? <Shown scene={scene} /> : Shown,
    });
  const [main, problem, medium, mesh] = (["Main", "Problem", "Medium", "Mesh"] as const).map((name) => entry(name));
  const { citation } = methodEntry(scene.method.type);
  const isCovered = scene.medium.features.length > 0 || scene.medium.grid !== undefined;
  const background = (
    <TextControl
      label="Background"
      help={`${unknownOf(scene) === "vector" ? "The stiffness " : ""}κ outside the features: a number or an expression.`}
      {...bound(scene, "medium", "background")}
    />
  );
  return [
    main("problem", "Problem", ProblemControl),
    main("equation", "Equation", <Tex block>{equationOf(scene)}</Tex>),
    main("contrast", "Contrast", ContrastControl),
    main("holes", "Perforations", <ShapeList scene={scene} list="perforations" />),
    main("coarse", "Coarse cells", CoarseControl),
    main("method", "Method", MethodControl),
    ...optionEntries(scene, "method"),
    ...Object.keys(scene.parameters).map((name) =>
      problem(`parameters.${name}`, name, <ParameterControl scene={scene} name={name} />),
    ),
    ...optionEntries(scene, "problem").filter(({ id }) => id !== "problem.holes" || scene.perforations.length > 0),
    ...rimEntries(scene),
    ...(equationFor(scene.problem).conserves(scene.problem) ? [problem("fluxes", "Fluxes", <FluxTable />)] : []),
    entry("Problem", true)("domain", "Domain", DomainControl),
    entry("Problem", true)("newParameter", "New parameter", <NewParameter />),
    medium("data", "Imported values", DataControl),
    entry("Medium", isCovered)("background", "Background", background),
    medium("features", "Features", <ShapeList scene={scene} list="features" />),
    medium("jumpEvery", "Time between jumps", JumpControl),
    entry("Medium", true)("logNormal", "Log-normal field", LogNormalControl),
    entry("Medium", true)("noise", "Filtered noise", NoiseControl),
    entry("Medium", true)("anisotropy", "Anisotropy", AnisotropyControl),
    entry("Medium", true)("mobility", "Mobility", MobilityControl),
    mesh("refine", "Refinement", RefineControl),
    mesh("hold", "Hold the fine grid", HoldControl),
    mesh("cells", "Fine mesh", CellsControl),
    ...(equationFor(scene.problem).dimensions.includes(3) ? [mesh("extrude", "Extrude", ExtrudeControl)] : []),
    entry("Mesh", true)("partition", "Partition", PartitionControl),
    entry("Mesh", true)("diagonal", "Diagonal", DiagonalControl),
    entry("Mesh", true)("outlineSize", "Edge length on outlines", OutlineSizeControl),
    entry("Mesh", true)("counts", "Coarse grid", CountsControl),
    ...(citation ? [entry("Method", true)("citation", "Citation", <p className="help">After {citation}.</p>)] : []),
  ];
}
