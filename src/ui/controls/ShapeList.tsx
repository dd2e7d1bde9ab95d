import { useState } from "react";
import { parseJson } from "../../core/io/json";
import type { Point } from "../../core/scene/figures";
import { withValue } from "../../core/scene/paths";
import type { Path } from "../../core/scene/refusal";
import { tidy } from "../../core/scene/reshape";
import type { Shape } from "../../core/scene/shapes";
import { counted } from "../../core/scene/wording";
import type { Scene } from "../../core/study/scene/load";
import { edit, setValue, useCurrentScene } from "../../store/editing/scene";
import { kindOfShape, type ShapeList as ListName, shapeName } from "../../store/editing/shape-names";
import {
  addShape,
  deleteShape,
  duplicateShape,
  extentOf,
  groupValues,
  listPath,
  selectShape,
  shapeAt,
  shapePath,
  shapesIn,
  withGroupValue,
} from "../../store/editing/shapes";
import { startingShapes } from "../../store/editing/starting-shapes";
import { notifyIfRefused, useSession } from "../../store/session";
import { capitalised } from "../../store/wording/complaints";
import { Item, Menu } from "../Menu";
import { FeatureFields, traitsOf } from "./FeatureFields";
import { Button, bound, Cross, Labelled, PairControl, TextControl, Toggle } from "./inputs";

/** Longer lists are cut short here, and edited on the picture or as JSON. */
const MOST_ROWS = 40;

const LABELS: Record<string, string> = {
  center: "Centre",
  min: "Lower left",
  max: "Upper right",
  angle: "Angle °",
  size: "Size range",
};

/** An input for every number of a shape, whatever its type. */
function Numbers({ scene, shape, path }: { scene: Scene; shape: Shape; path: Path }) {
  return Object.entries(shape).map(([key, value]: [string, unknown]) => {
    const [label, own] = [LABELS[key] ?? capitalised(key), [...path, key]];
    if (key === "type" || key === "kind") return null;
    if (key === "shape") return <Numbers key={key} scene={scene} shape={value as Shape} path={own} />;
    if (key === "points" && (value as unknown[]).length <= 12) {
      return (value as unknown[][]).map((_, k) => (
        <PairControl key={String([key, k])} label={`Point ${k + 1}`} {...bound<Point>(scene, ...own, k)} />
      ));
    }
    const long = key === "points" || key === "strokes";
    if (Array.isArray(value) && !long) return <PairControl key={key} label={label} {...bound<Point>(scene, ...own)} />;
    return (
      <TextControl
        key={key}
        label={label}
        value={long ? JSON.stringify(value) : value}
        commit={(typed) => edit((scene) => withValue(scene, own, long ? parseJson(String(typed)) : typed))}
      />
    );
  });
}

/** The numbers of the shape that is selected, if one is. */
export function SelectedShape() {
  const scene = useCurrentScene();
  const id = useSession((session) => session.shape);
  const shape = shapeAt(scene, id);
  if (!id || !shape) return null;
  const period = tidy(extentOf(scene) / 5, extentOf(scene));
  const drawn = shape.type !== "pixels" && shape.type !== "group";
  const fracture = id.list === "features" && scene.medium.features[id.index].fracture;
  const repeatable = drawn && !fracture && !["lattice", "random", "prism"].includes(shape.type);
  return (
    <section key={`${id.list} ${id.index}`} className="shape" aria-label="Selected shape">
      <div className="row">
        <strong>{shapeName(scene, id)}</strong>
        <Cross label="Deselect" run={() => selectShape()} />
      </div>
      {drawn && <Numbers scene={scene} shape={shape} path={shapePath(id)} />}
      {id.list === "features" && <FeatureFields scene={scene} index={id.index} />}
      <div className="buttons">
        {drawn && <Button run={duplicateShape}>Duplicate</Button>}
        {repeatable && (
          <Button
            title="Make a lattice of it"
            run={() =>
              notifyIfRefused(
                setValue(shapePath(id), { type: "lattice", shape, period: scene.domain.size.map(() => period) }),
              )
            }
          >
            Repeat
          </Button>
        )}
        <Button run={deleteShape}>Delete</Button>
      </div>
    </section>
  );
}

function GroupValues({ scene }: { scene: Scene }) {
  const set = (name: string, value: number | string) => {
    // A new feature may renumber the selected one.
    selectShape();
    return edit((before) => withGroupValue(before, name, value));
  };
  return groupValues(scene)
    .slice(0, MOST_ROWS)
    .map(([name, value]) => (
      <TextControl
        key={name}
        label={`κ of “${name}”`}
        name={`κ of group ${name}`}
        value={value}
        commit={(typed) => set(name, typed)}
      />
    ));
}

const WORDS = {
  features: {
    name: "Features",
    noun: "feature",
    add: "Add feature",
    help: "Channels and inclusions, each with a κ of its own. Add one here, or draw it on a picture.",
  },
  perforations: {
    name: "Perforations",
    noun: "shape",
    add: "Add hole",
    help: "Holes in the domain. Add one, a lattice or random ones here, or draw them on a picture.",
  },
};

function ShapeButtons({ scene, list }: { scene: Scene; list: ListName }) {
  const selected = useSession(({ shape }) => (shape?.list === list ? shape.index : undefined));
  const shapes = shapesIn(scene, list);
  const rows = [...shapes.keys()].filter((index) => index < MOST_ROWS || index === selected);
  const removeAll = () => {
    selectShape();
    notifyIfRefused(setValue(listPath(list), []));
  };
  return (
    <div className="shape-list">
      {rows.map((index) => (
        <Toggle key={index} pressed={index === selected} set={(on) => selectShape(on ? { list, index } : undefined)}>
          {shapeName(scene, { list, index })}
          {list === "features" && traitsOf(scene, index)}
        </Toggle>
      ))}
      {rows.length < shapes.length && <p className="help">Select the others on the picture.</p>}
      {rows.length > 0 && <Button run={removeAll}>Remove all</Button>}
    </div>
  );
}

export function ShapeList({ scene, list }: { scene: Scene; list: ListName }) {
  const [open, setOpen] = useState(false);
  const { name, noun, add, help } = WORDS[list];
  const { length } = shapesIn(scene, list);
  return (
    <>
      {list === "features" && <GroupValues scene={scene} />}
      <fieldset className="shapes" aria-label={name}>
        <Labelled label={name} help={help}>
          <Button
            className="quiet count"
            aria-expanded={open && length > 0}
            disabled={!length}
            run={() => setOpen(!open)}
          >
            {counted(length, noun)}
          </Button>
          <Menu label="Add" name={add} className="plain">
            {startingShapes(scene, MOST_ROWS).map((shape) => (
              <Item
                key={kindOfShape(shape)}
                label={capitalised(kindOfShape(shape))}
                run={() => addShape(list, shape)}
              />
            ))}
          </Menu>
        </Labelled>
        {open && <ShapeButtons scene={scene} list={list} />}
      </fieldset>
    </>
  );
}
