import { lazy, memo, Suspense } from "react";
import type { Raster } from "../../core/display/raster";
import { isVolume } from "../../core/display/volume";
import type { Part } from "../../core/io/view";
import type { ConstructionStep } from "../../core/multiscale/inspection";
import type { Box, Point } from "../../core/scene/figures";
import type { Palette } from "../../store/pictures/colouring";
import { type Picture, pictureAmong } from "../../store/pictures/pictures";
import type { Origin } from "../../store/solving/results";
import { openField } from "../../store/view";
import { FieldMesh } from "../../view/FieldMesh";
import { Arrows, Streamlines } from "../../view/FlowMarks";
import { Flat } from "../../view/framing";
import { Viewport } from "../../view/Viewport";
import { Button } from "../controls/inputs";

interface Props {
  raster: Raster;
  origin: Origin;
  palette: Palette;
  logarithmic?: boolean;
  label: string;
  /** What a click opens in a main panel. */
  field: string;
  index?: number;
  leftOut?: boolean;
  part?: Part;
}

/** Square in the domain's units, though given in shares of its sides. */
function squareAround([left, bottom, right, top]: Box, [width, height]: Point): Box {
  const half = Math.max((right - left) * width, (top - bottom) * height) / 2;
  const [s, t] = [(left + right) / 2, (bottom + top) / 2];
  return [s - half / width, t - half / height, s + half / width, t + half / height];
}

/** Arrows are laid out on a square of this many pixels, which stretches to the thumbnail. */
const SIDE = 54;
/** A flow's thumbnail is larger. */
const FLOW_UNIT = 0.55;

function PatchArrows({ picture, frame }: { picture: Picture; frame: Box }) {
  const square = Flat.showing(picture.grid, [SIDE, SIDE], frame);
  return (
    <svg className="overlay" viewBox={`0 0 ${SIDE} ${SIDE}`} aria-hidden="true">
      {picture.arrows && <Arrows picture={picture} flat={square} unit={1.05} />}
      {picture.streamlines && <Streamlines picture={picture} flat={square} unit={FLOW_UNIT} />}
    </svg>
  );
}

function FlatThumbnail({ picture, frame }: { picture: Picture; frame: Box }) {
  return (
    <>
      <Viewport label="Picture of">
        <FieldMesh picture={picture} frame={frame} />
      </Viewport>
      {(picture.arrows || picture.streamlines) && <PatchArrows picture={picture} frame={frame} />}
    </>
  );
}

const SolidThumbnail = lazy(() => import("../space/SolidThumbnail"));

export const Thumbnail = memo(({ raster, origin, palette, logarithmic, label, field, index, leftOut, part }: Props) => {
  const streamlines = raster.parts?.kind === "flow";
  const look = { logarithmic, part, arrows: !streamlines, streamlines };
  const picture = pictureAmong({ raster, peers: [raster] }, origin, palette, look);
  return (
    <Button
      className={leftOut ? "thumbnail left-out" : "thumbnail"}
      title="Open in a panel"
      run={() => openField(field, index, part)}
    >
      <span className="frame">
        {isVolume(raster) ? (
          <Suspense>
            <SolidThumbnail picture={picture} />
          </Suspense>
        ) : (
          <FlatThumbnail picture={picture} frame={squareAround(raster.focus ?? raster.box, origin.scene.domain.size)} />
        )}
      </span>
      {leftOut ? `${label} out` : label}
    </Button>
  );
});

const MOST_THUMBNAILS = 20;
/** A function of two continua has a thumbnail for each. */
const HALVES: [Part | undefined, string][] = [
  ["first", ", p₁"],
  ["second", ", p₂"],
];
const PRESSURE: typeof HALVES = [["pressure", ""]];
const WHOLE: typeof HALVES = [[undefined, ""]];

export function StepThumbnails({ step, origin }: { step: ConstructionStep<Raster>; origin: Origin }) {
  const paired = origin.medium.second !== undefined;
  return (
    <div className="thumbnails" data-paired={paired} data-flow={step.functions[0]?.field.parts?.kind === "flow"}>
      {step.functions
        .slice(0, MOST_THUMBNAILS)
        .flatMap(({ label, field, leftOut }, index) =>
          (field.parts?.kind === "pair" ? HALVES : field.parts?.pressure ? PRESSURE : WHOLE).map(([part, suffix]) => (
            <Thumbnail
              key={String([index, part])}
              part={part}
              raster={field}
              origin={origin}
              palette="signed"
              logarithmic={step.logarithmic}
              label={label + suffix}
              field={`stage:${step.id}`}
              index={index}
              leftOut={leftOut}
            />
          )),
        )}
    </div>
  );
}
