import { fineSpacing, gridOf } from "../../core/mesh/grid";
import { mediumMoves, mediumTime, sceneAt } from "../../core/physics/medium/changing";
import { timeOf } from "../../core/physics/posed";
import { bodiesOf } from "../../core/scene/bodies";
import type { Value } from "../../core/scene/expression";
import { covers, type Figure, type Point, piecesOf } from "../../core/scene/figures";
import { figuresOf } from "../../core/scene/generators";
import { type Feature, settingOf } from "../../core/scene/geometry";
import { movedFigures } from "../../core/scene/motion";
import { withValue } from "../../core/scene/paths";
import type { Path } from "../../core/scene/refusal";
import { moveShape } from "../../core/scene/reshape";
import type { Shape } from "../../core/scene/shapes";
import { backgroundLevel, kappaAtContrast } from "../../core/study/scene/contrast";
import type { Scene } from "../../core/study/scene/load";
import { hasMedium } from "../declared";
import { quietly } from "../helpers";
import type { Continuum } from "../pictures/parts";
import { notifyIfRefused, useSession } from "../session";
import { useView } from "../view";
import { currentScene, edit, setValue, useScene } from "./scene";
import { indexAfter, type ShapeId, type ShapeList } from "./shape-names";
import { gridOn, WHOLE_SHEET } from "./sheet";

const USUAL_CONTRAST = 1e4;

export const shapesIn = (scene: Scene, list: ShapeList): Shape[] =>
  list === "features" ? scene.medium.features.map(({ shape }) => shape) : scene.perforations;
export const shapeAt = (scene: Scene, id?: ShapeId): Shape | undefined => id && shapesIn(scene, id.list)[id.index];
export const listPath = (list: ShapeList): Path => (list === "features" ? ["medium", "features"] : ["perforations"]);

export const shapePath = ({ list, index }: ShapeId): Path => [
  ...listPath(list),
  index,
  ...(list === "features" ? ["shape"] : []),
];
const entriesOf = (scene: Scene, list: ShapeList): unknown[] =>
  list === "features" ? scene.medium.features : scene.perforations;

/** The domain's shorter side, by which drawn sizes are chosen and rounded. */
export const extentOf = ({ domain }: Scene): number => Math.min(...domain.size);

/** Whether a picture of this continuum, or with none of any, shows a shape. Holes are always shown. */
export const isIn = (scene: Scene, { list, index }: ShapeId, continuum?: Continuum): boolean =>
  list !== "features" ||
  (hasMedium(scene) && (!continuum || [continuum, "both"].includes(scene.medium.features[index]?.continuum ?? 1)));

/** Every shape of a continuum, from the bottom of the pile to the top. */
export const allShapes = (scene: Scene, continuum?: Continuum): { id: ShapeId; shape: Shape }[] =>
  (["features", "perforations"] as const)
    .flatMap((list) => shapesIn(scene, list).map((shape, index) => ({ id: { list, index }, shape })))
    .filter(({ id }) => isIn(scene, id, continuum));

/** A generator that is refused draws nothing here; the solver says why. */
export const figuresOrNone = (shape: Shape, scene: Scene, sheet = WHOLE_SHEET): Figure[] =>
  quietly(() => figuresOf(shape, { ...settingOf(scene), ...gridOn(sheet, gridOf(scene)) })) ?? [];

/** Where a moving feature is at a time level, or with none at the end. It has no such figures if it stands still. */
export function figuresAtLevel(scene: Scene, { list, index }: ShapeId, level = Infinity): Figure[] {
  const { shape, motion } = (list === "features" && scene.medium.features[index]) || {};
  if (!shape || !motion || !mediumMoves(scene)) return [];
  const step = Math.max(0, Math.min(level, timeOf(scene.problem)?.steps ?? 0) - 1);
  return quietly(() => movedFigures(shape, motion, settingOf(sceneAt(scene, mediumTime(scene, step))))) ?? [];
}

/** A function that gives the topmost wanted shape at a point. A moving shape is found both where it starts and where the timeline shows it. */
export function shapeFinder(scene: Scene, margin: number, wanted: (id: ShapeId) => boolean) {
  const shapes = allShapes(scene)
    .filter(({ id }) => wanted(id))
    .map(({ id, shape }) => ({
      id,
      bodies: [
        ...(quietly(() => bodiesOf(shape, settingOf(scene), margin)) ?? []).map(({ pieces }) => pieces),
        ...figuresAtLevel(scene, id, useView.getState().frame).map((figure) => piecesOf(figure, margin)),
      ],
    }));
  return (point: Point) => shapes.findLast(({ bodies }) => bodies.some((pieces) => covers(pieces, point)))?.id;
}

export function shapeUnder(scene: Scene, point: Point, margin: number, continuum?: Continuum): ShapeId | undefined {
  const within = (reach: number) => shapeFinder(scene, reach, (id) => isIn(scene, id, continuum))(point);
  return within(0) ?? within(margin);
}

type Traits = Partial<Omit<Feature, "shape">>;

/** The traits that put a new feature in a continuum. The first continuum is the default. */
export const traitsIn = (continuum?: Continuum): Traits => (continuum === 2 ? { continuum } : {});

/** The scene with one more shape. A new feature takes the value of the last. */
export function withShape(scene: Scene, list: ShapeList, shape: Shape, traits: Traits = {}): Scene {
  const usual = () => scene.medium.features.at(-1)?.value ?? kappaAtContrast(USUAL_CONTRAST, backgroundLevel(scene));
  const entry = list === "features" ? { ...traits, shape, value: traits.value ?? usual() } : shape;
  return withValue(scene, listPath(list), [...entriesOf(scene, list), entry]);
}

const isGroup = (shape: Shape, name: string) => shape.type === "group" && shape.name === name;

/** An imported mesh's groups of cells that are not holes, each with its κ. */
export function groupValues({ mesh, medium, perforations }: Scene): [name: string, value: Value][] {
  return ((mesh.cells === "imported" && mesh.data?.cellGroups) || [])
    .filter(({ name }) => !perforations.some((shape) => isGroup(shape, name)))
    .map(({ name }) => [
      name,
      medium.features.findLast(({ shape }) => isGroup(shape, name))?.value ?? medium.background,
    ]);
}

/** A group that had the background's κ becomes a feature, under those that are drawn. */
export function withGroupValue(scene: Scene, name: string, value: Value): Scene {
  const { features } = scene.medium;
  const own = features.findLastIndex(({ shape }) => isGroup(shape, name));
  if (own >= 0) return withValue(scene, ["medium", "features", own, "value"], value);
  const place = features.findLastIndex(({ shape }) => shape.type === "group") + 1;
  return withValue(
    scene,
    listPath("features"),
    features.toSpliced(place, 0, { shape: { type: "group", name }, value }),
  );
}

// The selection stays with its shape when undo or anything else renumbers the list.
useScene.subscribe(({ scene }, before) => {
  const id = useSession.getState().shape;
  if (!id) return;
  const index = indexAfter(shapesIn(before.scene, id.list), shapesIn(scene, id.list), id.index);
  if (index !== id.index) selectShape(index === undefined ? undefined : { ...id, index });
});

export const selectShape = (shape?: ShapeId) => useSession.setState({ shape });

export const selectLast = (list: ShapeList) => selectShape({ list, index: shapesIn(currentScene(), list).length - 1 });

export function addShape(list: ShapeList, shape: Shape, traits?: Traits): void {
  if (!notifyIfRefused(edit((scene) => withShape(scene, list, shape, traits)))) selectLast(list);
}

function withSelected(work: (id: ShapeId, shape: Shape, scene: Scene) => void): void {
  const id = useSession.getState().shape;
  const shape = shapeAt(currentScene(), id);
  if (id && shape) work(id, shape, currentScene());
}

export const deleteShape = () =>
  withSelected(({ list, index }) => {
    selectShape();
    setValue(listPath(list), entriesOf(currentScene(), list).toSpliced(index, 1));
  });

export const duplicateShape = () =>
  withSelected(({ list, index }, shape, scene) => {
    const extent = extentOf(scene);
    const copy =
      shape.type === "random"
        ? { ...shape, seed: shape.seed + 1 }
        : moveShape(shape, [0.04 * extent, -0.04 * extent, 0], extent);
    addShape(list, copy, list === "features" ? scene.medium.features[index] : undefined);
  });

/** Moves the selected shape by whole fine cells. */
export const nudgeShape = (cells: Point) =>
  withSelected((id, shape, scene) => {
    const by = fineSpacing(gridOf(scene)).map((step, d) => (cells[d] ?? 0) * step);
    notifyIfRefused(setValue(shapePath(id), moveShape(shape, by, extentOf(scene) / 100)));
  });
