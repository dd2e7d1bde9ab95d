// A shape as the fine mesh meets it, in either dimension: bodies whose pieces can say which points they hold.
import { anchorsOf, type Piece, type Point, piecesOf } from "./figures";
import { type Setting, solidsOf } from "./generators";
import { type Motion, movedFigures } from "./motion";
import type { Path } from "./refusal";
import type { Shape } from "./shapes";
import { solidAnchors, solidPieces } from "./solids";

/** One figure or solid. */
export interface Body {
  pieces: Piece[];
  /** Points that lie in the domain if the domain's sides do not cut the body apart. */
  anchors: Point[];
}

/** The bodies that a shape stands for, grown by `margin`. A margin of rounding size makes outlines count as inside. */
export function bodiesOf(shape: Shape, setting: Setting, margin: number, path: Path = [], motion?: Motion): Body[] {
  return setting.size.length === 2
    ? movedFigures(shape, motion, setting, path).map((figure) => ({
        pieces: piecesOf(figure, margin),
        anchors: anchorsOf(figure),
      }))
    : solidsOf(shape, setting, path).map((solid) => ({
        pieces: solidPieces(solid, margin),
        anchors: solidAnchors(solid),
      }));
}
