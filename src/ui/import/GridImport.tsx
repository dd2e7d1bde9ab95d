import { type ReactNode, useCallback, useMemo, useState } from "react";
import {
  interpret,
  type Meaning,
  type Role,
  TRANSFORMS,
  usualMeaning,
  usualPhases,
} from "../../core/io/import/meaning";
import { type Cut, isBareList, type Plane, planeOf, reshaped } from "../../core/io/import/plane";
import {
  checkPlaneSize,
  type Placement,
  posesStokes,
  sceneOfPlane,
  sceneWithPlane,
  sealedNote,
  usualCoarse,
  usualOrigin,
} from "../../core/io/import/scenes";
import { connectionsOf, type Statistics, separatingThreshold, statisticsOf } from "../../core/io/import/statistics";
import { coarseForWaves } from "../../core/io/import/waves";
import type { DataArray } from "../../core/io/read/data";
import { extremes } from "../../core/linalg/matrix";
import type { Box, Point } from "../../core/scene/figures";
import { short } from "../../core/scene/wording";
import { isStokes } from "../../store/flows";
import { currentScene } from "../../store/scene";
import { percent } from "../../view/numbers";
import { Button, Check, Fault, Labelled, Segments } from "../controls/inputs";
import { PairControl } from "../controls/MeshControls";
import { CutControls, ShapeControl } from "./CutControls";
import { PhaseControls, ValueControls } from "./MeaningControls";
import { Preview, paintLevels } from "./Preview";
import { mergeImported, numberInput, openImported, PlacementControls, tried, withCurrentMethod } from "./parts";

/** κ on a log scale with holes left clear, or the stored values while they make no κ. */
function levelsOf({ shape: [nx, ny], values }: Plane, kappa?: Float64Array): (place: Point) => number {
  const scaled = kappa ? Math.log : (value: number) => value;
  const [low, high] = extremes(kappa ?? values).map(scaled);
  return ([s, t]) => {
    const value = scaled((kappa ?? values)[Math.floor(t * ny) * nx + Math.floor(s * nx)]);
    return high > low ? (value - low) / (high - low) : 0.6 + 0 * value;
  };
}

function summaryOf(plane: Plane, facts: Statistics, kappa?: Float64Array): string {
  const cells = `${plane.shape.join(" × ")} cells, with values from ${short(facts.min)} to ${short(facts.max)}.`;
  if (!kappa) return cells;
  const [low, high] = extremes(kappa);
  const range = low === high ? `κ is ${short(low)}.` : `κ runs from ${short(low)} (pale) to ${short(high)} (dark).`;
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
  /** The shape's control, which comes first. */
  children: ReactNode;
}

function PlaneImport({ array, children }: Props) {
  const [cut, setCut] = useState<Cut>({});
  const flowing = isStokes(currentScene());
  const [picked, setRole] = useState<Role>();
  const [chosen, setMeaning] = useState<Meaning>();
  const [wanted, setPlacement] = useState<Placement>(flowing ? { drive: "stokes-right" } : {});
  const [into, setInto] = useState(false);
  const [failure, setFailure] = useState("");
  const whole = useMemo(() => planeOf(array, { ...cut, crop: undefined, step: 1 }), [array, cut]);
  const plane = useMemo(() => (cut.crop || cut.step ? planeOf(array, cut) : whole), [array, cut, whole]);
  const facts = useMemo(() => statisticsOf(plane.values), [plane]);
  // From a Stokes flow, phases are taken for a rock. A field of values is a coefficient from anywhere.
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
  const placement = obstacles || !posesStokes(wanted.drive) ? wanted : { ...wanted, drive: undefined };
  const fault =
    refusal?.message ?? (into ? undefined : tried(() => checkPlaneSize(plane.shape, waves)).refusal?.message);
  const { drive } = placement;
  const sealed = useMemo(() => found && sealedNote(plane, found, { drive }), [plane, found, drive]);
  const summary = useMemo(() => summaryOf(plane, facts, found?.kappa), [plane, facts, found]);
  const paint = useCallback(
    (context: CanvasRenderingContext2D) =>
      paintLevels(context, found ? "medium" : "map", levelsOf(plane, found?.kappa)),
    [plane, found],
  );

  const {
    cellSize = plane.spacing ?? (plane.shape.map(() => 1 / Math.max(...plane.shape)) as Point),
    origin = usualOrigin(plane, cellSize) ?? [0, 0],
  } = placement;
  const place = (change: Placement) => setPlacement({ ...wanted, ...change });
  const cropTo = (box: Box) => {
    const [left, bottom, right, top] = cut.crop ?? [0, 0, ...whole.shape];
    const crop = box.map((share, k) =>
      (k < 2 ? Math.floor : Math.ceil)(k % 2 ? bottom + share * (top - bottom) : left + share * (right - left)),
    );
    setCut({ ...cut, crop: crop as Box });
  };
  const reading = meaning.kind === "values" ? "values" : meaning.threshold === undefined ? "phases" : "threshold";
  const read = (kind: typeof reading) =>
    setMeaning(
      kind === "values"
        ? { kind, transform: TRANSFORMS.none, contrast: facts.min > 0 ? undefined : 1e4 }
        : usualPhases(
            plane,
            facts,
            array,
            role,
            kind === "threshold" ? Number(short(separatingThreshold(plane.values, facts))) : undefined,
          ),
    );
  const finish = () => {
    if (!found) return;
    const made = tried(() =>
      into
        ? sceneWithPlane(currentScene(), plane, meaning, found)
        : sceneOfPlane(plane, meaning, found, withCurrentMethod(placement)),
    );
    if (made.value) (into ? mergeImported : openImported)(made.value);
    else setFailure(made.refusal?.message ?? "");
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
          {meaning.kind === "values" && found?.notes.join(" ")}
        </p>
      </figure>
      <section aria-label="Import options">
        {children}
        <CutControls array={array} cut={cut} whole={whole.shape} change={(change) => setCut({ ...cut, ...change })} />
        <Labelled label="Use as">
          <Segments
            label="Use as"
            value={role}
            choices={{ coefficient: "Coefficient", speed: "Wave speed", perforations: "Perforations" }}
            commit={(next) => {
              setRole(next);
              setMeaning(undefined);
            }}
          />
        </Labelled>
        {waves ? (
          <p className="help">
            κ is the speed squared.
            {!into && " Waves start from a point source near the top, at a frequency that the grid resolves."}
          </p>
        ) : (
          <>
            <Labelled label="Read as">
              <Segments
                label="Read as"
                value={reading}
                choices={{
                  ...(role === "coefficient" && { values: "Values" }),
                  ...(facts.phases && { phases: "Phases" }),
                  threshold: "Threshold",
                }}
                commit={read}
              />
            </Labelled>
            {meaning.kind === "values" ? (
              <ValueControls meaning={meaning} facts={facts} set={setMeaning} />
            ) : (
              <PhaseControls meaning={meaning} facts={facts} set={setMeaning} />
            )}
          </>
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
            <PairControl
              label="Cell size"
              path={[]}
              values={cellSize.map((side) => Number(short(side, 6)))}
              commit={([d], typed) =>
                numberInput(
                  "positive",
                  (side) => side > 0,
                  (side) =>
                    // Square cells are the usual case, so the first size that is typed sets both.
                    place({
                      cellSize: (placement.cellSize || plane.spacing
                        ? cellSize.with(d as number, side)
                        : [side, side]) as Point,
                    }),
                )(typed)
              }
            />
            <PairControl
              label="Origin"
              help={
                plane.origin && !usualOrigin(plane, cellSize)
                  ? "The file's is too far out for so small a grid."
                  : undefined
              }
              path={[]}
              values={origin}
              commit={([d], typed) =>
                numberInput("a number", Number.isFinite, (at) =>
                  place({ origin: origin.with(d as number, at) as Point }),
                )(typed)
              }
            />
          </>
        )}
        {(fault || failure) && <Fault text={fault || failure} />}
        <Button className="primary" disabled={fault !== undefined} run={finish}>
          Import
        </Button>
      </section>
    </div>
  );
}

export function GridImport({ stored }: { stored: DataArray }) {
  const [shape, setShape] = useState<number[]>();
  const array = useMemo(() => reshaped(stored, shape), [stored, shape]);
  const control = <ShapeControl stored={stored} shape={shape} set={setShape} />;
  if (isBareList(stored) && !shape) return control;
  const { refusal } = tried(() => planeOf(array, { step: 1e9 }));
  return refusal ? (
    <>
      {control}
      <Fault text={refusal.message} />
    </>
  ) : (
    <PlaneImport key={String(shape)} array={array}>
      {control}
    </PlaneImport>
  );
}
