// Every control of a scene, by name. The sidebar shows them all; a projector or a lesson shows some.

import type { ReactNode } from "react";
import { valueAt, withValue } from "../../core/scene/paths";
import { methodControls, problemControls } from "../../core/study/choices";
import { equationOf, methodEntry } from "../../core/study/registry";
import type { Scene } from "../../core/study/scene";
import { isStokes } from "../../store/flows";
import { setValue } from "../../store/scene";
import { isElastic } from "../../store/vectors";
import { Tex } from "../Tex";
import { type Boundary, BoundaryControl, ConditionControl } from "./BoundaryControl";
import { Labelled, TextInput } from "./inputs";
import { AnisotropyControl, ContrastControl, DataControl, LogNormalControl, MobilityControl } from "./MediumControls";
import {
  CellsControl,
  CoarseControl,
  CountsControl,
  DiagonalControl,
  DomainControl,
  OutlineSizeControl,
  PartitionControl,
  RefineControl,
} from "./MeshControls";
import { MethodControl, ProblemControl, pose } from "./MethodControls";
import { JumpControl } from "./MotionFields";
import { NoiseControl } from "./NoiseControl";
import { OptionControl } from "./OptionControl";
import { NewParameter, ParameterControl } from "./ParameterControls";
import { ShapeList } from "./ShapeList";

/** The method comes early, so that it shows on a laptop without scrolling. */
export const SECTIONS = ["Problem", "Method", "Medium", "Perforations", "Mesh"] as const;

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
    unknown: key === "heatBoundary" ? "T" : scene.problem.type === "dual-continuum" ? "pᵢ" : "u",
  }));
}

function optionEntries(scene: Scene, owner: "problem" | "method"): Entry[] {
  const ofProblem = owner === "problem";
  return (ofProblem ? problemControls(scene) : methodControls(scene)).map(([key, control]) => {
    const boundary = ofProblem && boundariesOf(scene).find((each) => each.key === key);
    // A switch, such as that for time, makes another problem of it, which the method may not solve.
    const commit = (value: unknown) =>
      ofProblem && control.kind === "switch"
        ? pose(withValue(scene, [owner, key], value))
        : setValue([owner, key], value);
    const value = valueAt(scene, [owner, key]);
    // The switch for time is on the opening screen, where its name says enough.
    const shown = key === "transient" && !value ? { ...control, help: "" } : control;
    return {
      id: `${owner}.${key}`,
      label: control.label,
      section: ofProblem ? "Problem" : "Method",
      advanced: control.advanced,
      group: control.group,
      node: boundary ? (
        <BoundaryControl scene={scene} boundary={boundary} />
      ) : (
        <OptionControl control={shown} value={value} commit={commit} />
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
      section: "Perforations",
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

/** Stokes flow has no medium, and its obstacles are always at rest. */
function withoutMedium(entries: Entry[], { medium }: Scene): Entry[] {
  const note = <p className="help">Stokes flow has one viscosity. The medium is kept for the other problems.</p>;
  const kept = medium.features.length > 0 || medium.grid !== undefined;
  return entries.flatMap((entry): Entry[] => {
    if (entry.id === "features" && kept) return [{ ...entry, node: note }];
    return entry.section === "Medium" || entry.id === "rims" ? [] : [entry];
  });
}

export const catalogueOf = (scene: Scene): Entry[] =>
  isStokes(scene) ? withoutMedium(entriesOf(scene), scene) : entriesOf(scene);

function entriesOf(scene: Scene): Entry[] {
  const entry = (section: Entry["section"], id: string, label: string, node: ReactNode, advanced = false): Entry => ({
    section,
    id,
    label,
    node,
    advanced,
  });
  const { citation } = methodEntry(scene.method.type);
  const background = (
    <Labelled
      label="Background"
      help={`${isElastic(scene) ? "The stiffness " : ""}κ outside the features: a number or an expression.`}
    >
      <TextInput
        label="Background"
        value={scene.medium.background}
        commit={(value) => setValue(["medium", "background"], value)}
      />
    </Labelled>
  );
  return [
    entry("Problem", "problem", "Problem", <ProblemControl scene={scene} />),
    entry("Problem", "equation", "Equation", <Tex block>{equationOf(scene)}</Tex>),
    ...Object.keys(scene.parameters).map((name) =>
      entry("Problem", `parameters.${name}`, name, <ParameterControl scene={scene} name={name} />),
    ),
    ...optionEntries(scene, "problem").filter(({ id }) => id !== "problem.holes"),
    entry("Problem", "domain", "Domain", <DomainControl scene={scene} />, true),
    entry("Problem", "newParameter", "New parameter", <NewParameter />, true),
    entry("Medium", "contrast", "Contrast", <ContrastControl scene={scene} />),
    entry("Medium", "data", "Imported values", <DataControl scene={scene} />),
    entry(
      "Medium",
      "background",
      "Background",
      background,
      scene.medium.features.length > 0 || scene.medium.grid !== undefined,
    ),
    entry("Medium", "features", "List of features", <ShapeList scene={scene} list="features" />),
    entry("Medium", "jumpEvery", "Time between jumps", <JumpControl scene={scene} />),
    entry("Medium", "logNormal", "Log-normal field", <LogNormalControl scene={scene} />, true),
    entry("Medium", "noise", "Filtered noise", <NoiseControl scene={scene} />, true),
    entry("Medium", "anisotropy", "Anisotropy", <AnisotropyControl scene={scene} />, true),
    entry("Medium", "mobility", "Mobility", <MobilityControl scene={scene} />, true),
    entry("Perforations", "holes", "List of holes", <ShapeList scene={scene} list="perforations" />),
    ...rimEntries(scene),
    ...optionEntries(scene, "problem")
      .filter(({ id }) => id === "problem.holes" && scene.perforations.length > 0)
      .map((holes): Entry => ({ ...holes, section: "Perforations" })),
    entry("Mesh", "coarse", "Coarse cells", <CoarseControl scene={scene} />),
    entry("Mesh", "refine", "Refinement", <RefineControl scene={scene} />),
    entry("Mesh", "cells", "Fine mesh", <CellsControl scene={scene} />),
    entry("Mesh", "partition", "Partition", <PartitionControl scene={scene} />, true),
    entry("Mesh", "diagonal", "Diagonal", <DiagonalControl scene={scene} />, true),
    entry("Mesh", "outlineSize", "Edge length on outlines", <OutlineSizeControl scene={scene} />, true),
    entry("Mesh", "counts", "Coarse grid", <CountsControl scene={scene} />, true),
    entry("Method", "method", "Method", <MethodControl scene={scene} />),
    ...optionEntries(scene, "method"),
    ...(citation ? [entry("Method", "citation", "Citation", <p className="help">After {citation}.</p>, true)] : []),
  ];
}
