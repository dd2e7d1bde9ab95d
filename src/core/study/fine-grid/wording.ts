// What the finding about the fine grid says.

import { gridOf } from "../../mesh/grid";
import { bracketText, percent, placeText, short } from "../../scene/wording";
import type { Evidence, FineGridFinding } from "./evidence";

function causeOf({ thin, varying }: Evidence): string | undefined {
  if (thin) {
    const [drawn, shown] = [thin.drawn, thin.shown].map((cells) => short(cells, 2));
    const fate = !thin.shown
      ? "the cells miss it"
      : drawn === shown
        ? "the cells make steps of it"
        : `the cells make that ${shown}`;
    return `Near ${placeText(...thin.at)} a shape or a gap is about ${drawn} fine cells across, and ${fate}.`;
  }
  return (
    varying &&
    `κ changes within single fine cells, as near ${placeText(...varying.at)}. Its arithmetic and harmonic means over a cell differ by ${percent(varying.mean)} on average.`
  );
}

/** The share by which the fine value is off: against a better mesh, or else against the middle of its bracket. */
function errorOf({ own, better, wide }: Evidence): number | undefined {
  const [lower = 0, upper = 0] = own?.bracket?.conductivity ?? [];
  const middle = Math.sqrt(lower * upper);
  const truth = better?.value ?? (wide ? middle : undefined);
  if (!own || truth === undefined) return undefined;
  // A flow that should not be there at all is wholly wrong.
  return truth > 0 ? Math.abs(own.value / truth - 1) : 1;
}

function labelOf({ mesh, scene }: NonNullable<Evidence["offer"]>): string {
  const cells = gridOf(scene).fine.join(" × ");
  if (!mesh.cells) return `Refine to ${scene.mesh.cells === "fitted" ? "about " : ""}${cells} cells`;
  return Object.keys(mesh).length > 1 ? `Fit a finer mesh, of about ${cells} nodes` : "Fit the mesh to the shapes";
}

export function worded(evidence: Evidence): Omit<FineGridFinding, "cells"> {
  const { own, better, wide, offer } = evidence;
  const cause = causeOf(evidence);
  const sentences = [
    cause,
    own &&
      better &&
      `The fine ${own.quantity} is ${short(own.value, 3)}, where a better mesh gives ${short(better.value, 3)}.`,
    wide &&
      own?.bracket &&
      `The exact conductivity of these cells is known only to lie between ${bracketText(own.bracket.conductivity, " and ")}.`,
    wide && !cause && "The flow crowds into corners or necks that single cells cannot follow.",
    !offer && "No finer mesh can be made for this scene within the limits.",
    offer && !offer.resolves && "A finer mesh helps, but none that was tried settles it.",
  ];
  return {
    title: cause || better ? "The fine grid misrepresents the medium." : "The fine grid is too coarse for this flow.",
    message: sentences.filter(Boolean).join(" "),
    error: errorOf(evidence),
    fix: offer && { label: labelOf(offer), mesh: offer.mesh, resolves: offer.resolves },
  };
}
