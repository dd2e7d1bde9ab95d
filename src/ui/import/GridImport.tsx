import { type ReactNode, useCallback, useMemo, useState } from "react";
import { type Block, blockOf, type Cut, isBareList, reshaped, wholeCrop, windowOf } from "../../core/io/import/block";
import { canDrive, type Placement, posesStokes } from "../../core/io/import/drives";
import {
  interpret,
  type Meaning,
  type Role,
  TRANSFORMS,
  usualMeaning,
  usualPhases,
} from "../../core/io/import/meaning";
import { Obstructed, TooLarge } from "../../core/io/import/part";
import {
  checkBlockSize,
  sceneOfBlock,
  sceneWithBlock,
  sealedNote,
  spansOf,
  usualCoarse,
} from "../../core/io/import/scenes";
import { type Statistics, separatingThreshold, statisticsOf } from "../../core/io/import/statistics";
import { coarseForWaves } from "../../core/io/import/waves";
import type { DataArray } from "../../core/io/read/data";
import type { Box, Point } from "../../core/scene/figures";
import { short } from "../../core/scene/wording";
import { hasMedium } from "../../store/declared";
import { currentScene } from "../../store/editing/scene";
import { tried } from "../../store/helpers";
import { useDataFile } from "../../store/solving/data-files";
import { withNumbersTypeset } from "../../store/wording/powers";
import { Button, Check, Fault, NumberControl, SegmentsControl, useFormBlocked, wholeStops } from "../controls/inputs";
import { levelsOf, previewed, summaryOf } from "./block-preview";
import { CutControls, type Lengths, lengthsOf, ShapeControl, SizeControls } from "./CutControls";
import { PhaseControls, ValueControls } from "./MeaningControls";
import {
  mergeImported,
  openImported,
  PlacementControls,
  Preview,
  paintLevels,
  wholeInput,
  withCurrentMethod,
} from "./parts";

function firstMeaning(block: Block, facts: Statistics, array: DataArray, role: Role): Meaning {
  const usual = usualMeaning(block, facts, array, role);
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

function BlockImport({ array, named, confirm, children }: Props) {
  const [cut, setCut] = useState<Cut>({});
  const [chosenLayer, setLayer] = useState(0);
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
  const { block, obstacle } = useMemo(
    () => previewed(array, cut, { array: named, cellSize: sized, isotropic }),
    [array, cut, named, sized, isotropic],
  );
  const { length: dimension } = block.shape;
  const layers = block.shape[2] ?? 1;
  const layer = Math.min(chosenLayer, layers - 1);
  const remedy = obstacle instanceof Obstructed ? obstacle.unless : undefined;
  const facts = useMemo(() => statisticsOf(block.values), [block]);
  // In a scene without a medium, phases are taken to be a rock's pores. A field of values is always a coefficient.
  const role = picked ?? (array.content || (flowing && facts.phases) ? "perforations" : "coefficient");
  const waves = role === "speed";
  const meaning = useMemo(() => {
    // Another slice or crop may have other phases.
    const fits =
      chosen?.kind !== "phases" || chosen.threshold !== undefined || chosen.materials.length === facts.phases?.length;
    return chosen && fits ? chosen : firstMeaning(block, facts, array, role);
  }, [chosen, block, facts, array, role]);
  const { value: found, refusal } = useMemo(
    () => tried(() => interpret(block, facts, meaning)),
    [block, facts, meaning],
  );
  const obstacles = useMemo(() => found?.kappa.some(Number.isNaN), [found]);
  const { step = 1 } = cut;
  const placement: Placement = {
    unit: block.unit,
    ...wanted,
    ...(!obstacles && posesStokes(wanted.drive) && { drive: undefined }),
    ...(wanted.drive && !canDrive(wanted.drive, dimension) && { drive: undefined }),
    ...(wanted.coarse?.length !== dimension && { coarse: undefined }),
    ...lengthsOf(lengths, block, indices, step, array.spacing),
  };
  const fault =
    (obstacle ?? refusal)?.message ??
    (into ? undefined : tried(() => checkBlockSize(block.shape, waves)).refusal?.message);
  const spans = useMemo(() => found && spansOf(block, found.kappa), [block, found]);
  const sealed = spans && !obstacle && sealedNote(spans, placement);
  const summary = useMemo(() => summaryOf(block, facts, found?.kappa, spans), [block, facts, found, spans]);
  const levelAt = useMemo(() => levelsOf(block, found?.kappa), [block, found]);
  const paint = useCallback(
    (context: CanvasRenderingContext2D) => paintLevels(context, found ? "medium" : "map", (at) => levelAt(at, layer)),
    [levelAt, found, layer],
  );

  const { cellSize = block.spacing ?? block.shape.map(() => 1) } = placement;
  const whole = lines.map(({ length }) => length);
  const place = (change: Placement) => setPlacement({ ...wanted, ...change });
  const cropTo = (box: Box) => {
    const [left, bottom, right, top] = box.map((share, k) => {
      const places = block.places[k % 2];
      return places[Math.min(places.length - 1, Math.floor(share * places.length))];
    });
    const { crop = wholeCrop(whole) } = cut;
    const dragged = [
      [left, bottom],
      [right + 1, top + 1],
    ];
    setCut({ ...cut, crop: crop.map((at, k) => dragged[Math.floor(k / dimension)][k % dimension] ?? at) });
  };
  const takeAsEqual = () => {
    const given = indices.map((index) => array.spacing?.[index]);
    const sides = indices.map((index, d) => [index, given[d] || given.find(Boolean) || 1]);
    setLengths({ ...lengths, sides: Object.fromEntries(sides) });
  };
  const recut = (change: Cut) => {
    setCut({ ...cut, ...change });
    setFailure("");
    if (change.volume && waves) choose(undefined);
  };
  const choose = (next?: Role) => {
    setRole(next);
    setMeanings(new Map());
  };
  const reading = meaning.kind === "values" ? "values" : meaning.threshold === undefined ? "phases" : "threshold";
  const read = (kind: typeof reading) => {
    if (kind === "values")
      return setMeaning({ kind, transform: TRANSFORMS.none, contrast: facts.min > 0 ? undefined : 1e4 });
    const threshold = kind === "threshold" ? Number(short(separatingThreshold(block.values, facts))) : undefined;
    setMeaning(usualPhases(block, facts, array, role, threshold));
  };
  const finish = () => {
    if (!found) return;
    const { value, refusal } = tried(() =>
      into
        ? sceneWithBlock(currentScene(), block, meaning, found)
        : sceneOfBlock(block, meaning, found, withCurrentMethod(placement, dimension)),
    );
    if (value) (into ? mergeImported : openImported)(value);
    else setFailure(refusal?.message ?? "");
  };
  return (
    <div className="importing">
      <figure>
        <Preview
          label="Preview of the medium"
          size={[0, 1].map((d) => block.shape[d] * cellSize[d]) as Point}
          pixels={cut.volume ? 380 : 440}
          paint={paint}
          onCrop={cropTo}
        />
        {layers > 1 && (
          <NumberControl
            label="Layer shown"
            stops={wholeStops(0, layers - 1)}
            value={layer}
            commit={wholeInput(0, layers - 1, setLayer)}
          />
        )}
        {!(obstacle instanceof TooLarge) && <p role="status">{summary}</p>}
        {sealed && !into && <Fault text={sealed} />}
        <p className="help">
          {into
            ? "It is stretched over the domain, and each fine cell takes the value at its centre."
            : cut.step && cut.step > 1
              ? "Skipped cells are dropped, with no averaging."
              : "Each of these cells becomes one fine cell."}{" "}
          {withNumbersTypeset([...block.notes, ...((meaning.kind === "values" && found?.notes) || [])].join(" "))}
        </p>
      </figure>
      <section aria-label="Import options">
        {children}
        <CutControls array={array} cut={cut} whole={whole} change={recut} />
        <SegmentsControl
          label="Use as"
          value={role}
          choices={{
            coefficient: "Coefficient",
            ...(!cut.volume && { speed: "Wave speed" }),
            perforations: "Perforations",
          }}
          commit={choose}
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
        {(block.diagonal || isotropic) && meaning.kind === "values" && (
          <Check label="Isotropic: let κ along x hold every way" checked={isotropic} set={setIsotropic} />
        )}
        <Check label="Lay it over the current scene instead of starting a new one" checked={into} set={setInto} />
        {!into && (
          <>
            <PlacementControls
              placement={placement}
              usualCoarse={(waves ? coarseForWaves : usualCoarse)(block.shape)}
              posed={waves}
              obstacles={obstacles}
              change={place}
            />
            <SizeControls
              block={block}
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
  const { refusal } = tried(() => blockOf(array, { step: 1e9 }));
  return refusal ? (
    <>
      {control}
      <Fault text={refusal.message} />
    </>
  ) : (
    <BlockImport key={String(array.shape)} array={array} {...choice}>
      {control}
    </BlockImport>
  );
}
