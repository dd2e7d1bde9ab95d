// What each side does to a Stokes flow: a wall is a line, a given velocity has arrows, and an opening is dashed.

import { memo } from "react";
import { type Medium, sampleRaster } from "../../core/display/raster";
import { pointAt } from "../../core/mesh/grid";
import type { Opening } from "../../core/scene/boundary";
import { compile, type Value } from "../../core/scene/expression";
import type { Point } from "../../core/scene/figures";
import { xy } from "../../core/scene/figures";
import { valueAt } from "../../core/scene/paths";
import { problemControls } from "../../core/study/catalogue/choices";
import type { Scene } from "../../core/study/scene/load";
import { typeset } from "../numbers";
import type { MarkProps } from "../Overlay";
import { arrowAt, HaloText } from "../Overlay";

const INK = "#ffa94d";
const INWARD = { left: [1, 0], right: [-1, 0], bottom: [0, 1], top: [0, -1] };
type Side = keyof typeof INWARD;
const SAMPLES = 200;
/** In line widths: between arrows, and the longest. */
const [APART, LONGEST] = [24, 17];

/** The place at a share of the way along a side, just within the domain. */
function placeOn(side: Side, along: number): Point {
  return INWARD[side].map((inward) => (inward ? 0.5 - 0.4999 * inward : along)) as Point;
}

/** The stretches of a side that no obstacle covers. */
function openStretches(side: Side, medium: Medium): Point[] {
  const stretches: Point[] = [];
  for (let k = 0; k < SAMPLES; k++) {
    if (Number.isNaN(sampleRaster(medium, medium, placeOn(side, (k + 0.5) / SAMPLES)))) continue;
    const last = stretches.at(-1);
    if (last?.[1] === k / SAMPLES) last[1] = (k + 1) / SAMPLES;
    else stretches.push([k / SAMPLES, (k + 1) / SAMPLES]);
  }
  return stretches;
}

type Props = MarkProps & { scene: Scene; medium: Medium };

/** Arrows for the given velocity, scaled to the side's greatest, and set just clear of the side. */
function arrowsOn(side: Side, given: Opening, stretches: Point[], { scene, flat, unit }: Props): string {
  const [nx, ny] = INWARD[side];
  const formulas = (given.dirichlet ?? [given.inflow as Value]).map((value) => compile(value, scene.parameters));
  const count = Math.min(
    SAMPLES,
    (flat.domain.size[nx ? 1 : 0] * flat.scale) / (APART * unit) / (given.dirichlet ? 1.5 : 1),
  );
  const arrows = stretches.flatMap(([from, to]) => {
    const own = Math.ceil(count * (to - from));
    return Array.from({ length: own }, (_, k) => {
      const share = (k + 0.5) / own;
      const place = placeOn(side, from + share * (to - from));
      const values = formulas.map((formula) => formula(...xy(pointAt(flat.domain, place))));
      const velocity = given.dirichlet ? values : [nx, ny].map((n) => 4 * share * (1 - share) * n * values[0]);
      return { place, velocity, speed: Math.hypot(...velocity) };
    });
  });
  const fastest = Math.max(...arrows.map(({ speed }) => speed || 0));
  return arrows
    .filter(({ speed }) => speed > 0.15 * fastest)
    .map(({ place, velocity, speed }) => {
      const [u, v] = velocity.map((part) => part / speed);
      const [length, head] = [(LONGEST * unit * speed) / fastest, 3.5 * unit];
      const across = Math.abs(u * nx + v * ny);
      const inset = (across * length) / 2 + (1 - across) * 6 * unit;
      const [x, y] = flat.fromShares(place);
      return arrowAt([x + inset * nx, y - inset * ny], [u, v], length, head, 0.7 * head);
    })
    .join("");
}

function SideMark({ side, given, ...props }: Props & { side: Side; given: Opening }) {
  const { medium, flat, unit } = props;
  const stretches = openStretches(side, medium);
  const line = stretches.map((ends) => `M${ends.map((at) => flat.fromShares(placeOn(side, at))).join("L")}`).join("");
  const { pressure, dirichlet } = given;
  if (pressure !== undefined) {
    const [[x, y], [nx, ny]] = [flat.fromShares(placeOn(side, 0.5)), INWARD[side]];
    return (
      <g data-mark="opening">
        <path d={line} stroke={INK} strokeWidth={4 * unit} strokeDasharray={4 * unit} />
        <HaloText
          transform={`translate(${x + 10 * unit * nx} ${y - 10 * unit * ny}) rotate(${nx ? -90 : 0})`}
          dy="0.3em"
          textAnchor="middle"
          unit={unit}
          fill="#fff"
          stroke="#000"
          strokeOpacity={0.7}
          strokeWidth={2.5}
        >
          {typeof pressure === "number" ? `p = ${typeset(pressure)}` : "p given"}
        </HaloText>
      </g>
    );
  }
  const arrows = arrowsOn(side, given, stretches, props);
  return (
    <g data-mark={!dirichlet ? "inflow" : arrows ? "velocity" : "wall"}>
      {dirichlet && <path d={line} stroke={arrows ? INK : "#868e96"} strokeWidth={5 * unit} />}
      <path d={arrows} stroke="#000" strokeOpacity={0.65} strokeWidth={3.4 * unit} strokeLinecap="round" />
      <path d={arrows} stroke={INK} strokeWidth={1.7 * unit} strokeLinecap="round" />
    </g>
  );
}

export const BoundaryMarks = memo((props: Props) => {
  const [key = ""] = problemControls(props.scene).find(([, { kind }]) => kind === "flows") ?? [];
  const sides = valueAt(props.scene.problem, [key]) as (Record<Side, Opening> & { groups?: object }) | undefined;
  // Groups of lines take their conditions from the sides, whose marks would then mislead.
  if (!sides || sides.groups) return null;
  return (
    <g fill="none" strokeLinejoin="round">
      {(Object.keys(INWARD) as Side[]).map((side) => (
        <SideMark key={side} side={side} given={sides[side]} {...props} />
      ))}
    </g>
  );
});
