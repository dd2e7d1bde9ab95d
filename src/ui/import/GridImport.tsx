import { type ReactNode, useCallback, useMemo, useState } from "react";
import {
  interpret,
  type Meaning,
  type Role,
  TRANSFORMS,
  usualMeaning,
  usualPhases,
} from "../../core/io/import/meaning";
import { Obstructed, partOf } from "../../core/io/import/part";
import { type Cut, isBareList, type Plane, planeOf, reshaped, windowOf } from "../../core/io/import/plane";
import {
  checkPlaneSize,
  type Placement,
  posesStokes,
  sceneOfPlane,
  sceneWithPlane,
  sealedNote,
  usualCoarse,
} from "../../core/io/import/scenes";
import { connectionsOf, type Statistics, separatingThreshold, statisticsOf } from "../../core/io/import/statistics";
import { coarseForWaves } from "../../core/io/import/waves";
import type { DataArray } from "../../core/io/read/data";
import { extremes } from "../../core/linalg/matrix";
import type { Box, Point } from "../../core/scene/figures";
import { short } from "../../core/scene/wording";
import { hasMedium } from "../../store/declared";
import { currentScene } from "../../store/editing/scene";
import { tried } from "../../store/helpers";
import { useDataFile } from "../../store/solving/data-files";
import { withNumbersTypeset } from "../../store/wording/powers";
import { percent, typeset } from "../../view/numbers";
import { Button, Check, Fault, SegmentsControl, useFormBlocked } from "../controls/inputs";
import { CutControls, type Lengths, lengthsOf, ShapeControl, SizeControls } from "./CutControls";
import { PhaseControls, ValueControls } from "./MeaningControls";
import { mergeImported, openImported, PlacementControls, Preview, paintLevels, withCurrentMethod } from "./parts";

/** κ on a log scale with holes left clear, or the stored values while they make no κ. */
export function levelsOf({ shape: [nx, ny], values }: Plane, kappa?: Float64Array): (place: Point) => number {
  const scaled = kappa ? Math.log : (value: number) => value;
  const [low, high] = extremes(kappa ?? values).map(scaled);
  return ([s, t]) => {
    const value = scaled((kappa ?? values)[Math.floor(t * ny) * nx + Math.floor(s * nx)]);
    return high > low ? (value - low) / (high - low) : 0.6 + 0 * value;
  };
}

export function summaryOf(plane: Plane, facts: Statistics, kappa?: Float64Array): string {
  const cells = `${plane.shape.join(" × ")} cells, with values from ${typeset(facts.min, 4)} to ${typeset(facts.max, 4)}.`;
  if (!kappa) return cells;
  const [low, high] = extremes(kappa);
  const range =
    low === high ? `κ is ${typeset(low, 4)}.` : `κ runs from ${typeset(low, 4)} (pale) to ${typeset(high, 4)} (dark).`;
  const solid = kappa.reduce((count, value) => count + Number(value > 0), 0);
  if (solid === kappa.length) return `${cells} ${range}`;
  const { spansBottomTop: up, spansLeftRight: across } = connectionsOf(
    { ...plane, values: kappa },
    (value) => value > 0,
  );
  const paths =
    up && across
      ? "connects both ways"
      : up
        ? "connects bottom to top only"
        : across
          ? "connects left to right only"
          : "connects no opposite sides, so nothing can flow across";
  return `${cells} ${range} Holes are blank. The remaining ${percent(solid / kappa.length, 3)} ${paths}.`;
}

function firstMeaning(plane: Plane, facts: Statistics, array: DataArray, role: Role): Meaning {
  const usual = usualMeaning(plane, facts, array, role);
  return role === "coefficient" && usual.kind === "values" && facts.min < 0
    ? { ...usual, transform: TRANSFORMS.exp }
    : usual;
}

interface Props {
  array: DataArray;
  /** Whether a person chose the array, and how they confirm the one that was chosen for them. */
  named: boolean;
  confirm(): void;
  /** The shape's control, which comes first. */
  children: ReactNode;
}

function PlaneImport({ array, named, confirm, children }: Props) {
  const [cut, setCut] = useState<Cut>({});
  const [lengths, setLengths] = useState<Lengths>({});
  const [isotropic, setIsotropic] = useState(false);
  const blocked = useFormBlocked();
  const flowing = !hasMedium(currentScene());
  const [picked, setRole] = useState<Role>();
  const [meanings, setMeanings] = useState<Map<string, Meaning | undefined>>(new Map());
  const chosen = meanings.get(array.name);
  const setMeaning = (next: Meaning) => setMeanings(new Map(meanings).set(array.name, next));
  const [wanted, setPlacement] = useState<Placement>(flowing ? { drive: "stokes-right" } : {});
  const [into, setInto] = useState(false);
  const [failure, setFailure] = useState("");
  const { indices, lines } = windowOf(array, { ...cut, crop: undefined });
  const sized = lengths.sides !== undefined;
  const { plane, obstacle } = useMemo(() => {
    const { value, refusal } = tried(() => partOf(array, cut, { array: named, cellSize: sized, isotropic }));
    if (value) return { plane: value };
    // The picture is still shown, so that another slice or a crop can be chosen.
    return { plane: partOf({ ...array, obstacles: [], graded: [] }, cut, { isotropic }), obstacle: refusal };
  }, [array, cut, named, sized, isotropic]);
  const remedy = obstacle instanceof Obstructed ? obstacle.unless : undefined;
  const facts = useMemo(() => statisticsOf(plane.values), [plane]);
  // In a scene without a medium, phases are taken to be a rock's pores. A field of values is always a coefficient.
  const role = picked ?? (array.content || (flowing && facts.phases) ? "perforations" : "coefficient");
  const waves = role === "speed";
  const meaning = useMemo(() => {
    // Another slice or crop may have other phases.
    const fits =
      chosen?.kind !== "phases" || chosen.threshold !== undefined || chosen.materials.length === facts.phases?.length;
    return chosen && fits ? chosen : firstMeaning(plane, facts, array, role);
  }, [chosen, plane, facts, array, role]);
  const { value: found, refusal } = useMemo(
    () => tried(() => interpret(plane, facts, meaning)),
    [plane, facts, meaning],
  );
  const obstacles = useMemo(() => found?.kappa.some(Number.isNaN), [found]);
  const { step = 1 } = cut;
  const placement: Placement = {
    unit: plane.unit,
    ...wanted,
    ...(!obstacles && posesStokes(wanted.drive) && { drive: undefined }),
    ...lengthsOf(lengths, plane, indices, step, array.spacing),
  };
  const fault =
    (obstacle ?? refusal)?.message ??
    (into ? undefined : tried(() => checkPlaneSize(plane.shape, waves)).refusal?.message);
  const { drive } = placement;
  const sealed = useMemo(() => found && sealedNote(plane, found, { drive }), [plane, found, drive]);
  const summary = useMemo(() => summaryOf(plane, facts, found?.kappa), [plane, facts, found]);
  const paint = useCallback(
    (context: CanvasRenderingContext2D) =>
      paintLevels(context, found ? "medium" : "map", levelsOf(plane, found?.kappa)),
    [plane, found],
  );

  const { cellSize = plane.spacing ?? [1, 1] } = placement;
  const place = (change: Placement) => setPlacement({ ...wanted, ...change });
  const cropTo = (box: Box) => {
    const [left, bottom, right, top] = box.map((share, k) => {
      const places = plane.places[k % 2];
      return places[Math.min(places.length - 1, Math.floor(share * places.length))];
    });
    setCut({ ...cut, crop: [left, bottom, right + 1, top + 1] });
  };
  const takeAsEqual = () =>
    setLengths({ ...lengths, sides: Object.fromEntries(indices.map((index, d) => [index, cellSize[d] / step])) });
  const reading = meaning.kind === "values" ? "values" : meaning.threshold === undefined ? "phases" : "threshold";
  const read = (kind: typeof reading) => {
    if (kind === "values")
      return setMeaning({ kind, transform: TRANSFORMS.none, contrast: facts.min > 0 ? undefined : 1e4 });
    const threshold = kind === "threshold" ? Number(short(separatingThreshold(plane.values, facts))) : undefined;
    setMeaning(usualPhases(plane, facts, array, role, threshold));
  };
  const finish = () => {
    if (!found) return;
    const { value, refusal } = tried(() =>
      into
        ? sceneWithPlane(currentScene(), plane, meaning, found)
        : sceneOfPlane(plane, meaning, found, withCurrentMethod(placement)),
    );
    if (value) (into ? mergeImported : openImported)(value);
    else setFailure(refusal?.message ?? "");
  };
  return (
    <div className="importing">
      <figure>
        <Preview
          label="Preview of the medium"
          size={plane.shape.map((count, d) => count * cellSize[d]) as Point}
          pixels={440}
          paint={paint}
          onCrop={cropTo}
        />
        <p role="status">{summary}</p>
        {sealed && !into && <Fault text={sealed} />}
        <p className="help">
          {into
            ? "It is stretched over the domain, and each fine cell takes the value at its centre."
            : cut.step && cut.step > 1
              ? "Skipped cells are dropped, with no averaging."
              : "Each of these cells becomes one fine cell."}{" "}
          {withNumbersTypeset([...plane.notes, ...((meaning.kind === "values" && found?.notes) || [])].join(" "))}
        </p>
      </figure>
      <section aria-label="Import options">
        {children}
        <CutControls
          array={array}
          cut={cut}
          whole={[lines[0].length, lines[1].length]}
          change={(change) => setCut({ ...cut, ...change })}
        />
        <SegmentsControl
          label="Use as"
          value={role}
          choices={{ coefficient: "Coefficient", speed: "Wave speed", perforations: "Perforations" }}
          commit={(next) => {
            setRole(next);
            setMeanings(new Map());
          }}
        />
        {waves ? (
          <p className="help">
            κ is the speed squared.
            {!into && " Waves start from a point source near the top, at a frequency that the grid resolves."}
          </p>
        ) : (
          <>
            <SegmentsControl
              label="Read as"
              value={reading}
              choices={{
                ...(role === "coefficient" && { values: "Values" }),
                ...(facts.phases && { phases: "Phases" }),
                threshold: "Threshold",
              }}
              commit={read}
            />
            {meaning.kind === "values" ? (
              <ValueControls meaning={meaning} facts={facts} set={setMeaning} />
            ) : (
              <PhaseControls meaning={meaning} facts={facts} set={setMeaning} />
            )}
          </>
        )}
        {(plane.alongY || isotropic) && meaning.kind === "values" && (
          <Check label="Isotropic: let κ along x hold both ways" checked={isotropic} set={setIsotropic} />
        )}
        <Check label="Lay it over the current scene instead of starting a new one" checked={into} set={setInto} />
        {!into && (
          <>
            <PlacementControls
              placement={placement}
              usualCoarse={(waves ? coarseForWaves : usualCoarse)(plane.shape)}
              posed={waves}
              obstacles={obstacles}
              change={place}
            />
            <SizeControls
              plane={plane}
              indices={indices}
              step={step}
              spacing={array.spacing}
              lengths={lengths}
              set={setLengths}
            />
          </>
        )}
        <footer>
          <Fault text={fault || failure} />
          {remedy && (
            <div className="buttons">
              <Button run={remedy === "array" ? confirm : takeAsEqual}>
                {remedy === "array" ? `Take ${array.name} as it is` : "Take the cells as equal rectangles"}
              </Button>
            </div>
          )}
          <Button className="primary" disabled={fault !== undefined || blocked} run={finish}>
            Import
          </Button>
        </footer>
      </section>
    </div>
  );
}

interface GridProps extends Pick<Props, "named" | "confirm"> {
  stored: DataArray;
  shape?: number[];
  setShape(shape?: number[]): void;
}

export function GridImport({ stored, shape, setShape, ...choice }: GridProps) {
  const array = useMemo(() => reshaped(stored, shape), [stored, shape]);
  // A shape that the file was read with has its own field.
  const asked = useDataFile((state) => state.fields !== undefined);
  const control = !asked && <ShapeControl stored={stored} shape={shape} set={setShape} />;
  if (isBareList(stored) && !shape && control) return control;
  const { refusal } = tried(() => planeOf(array, { step: 1e9 }));
  return refusal ? (
    <>
      {control}
      <Fault text={refusal.message} />
    </>
  ) : (
    <PlaneImport key={String(array.shape)} array={array} {...choice}>
      {control}
    </PlaneImport>
  );
}
