// The modes of a neighbourhood or a piece, with the snapshots that the options ask for.

import { type Fluid, heldIn, type Part, partAround, rowsIn } from "../../equations/stokes/fluid";
import { velocitySize } from "../../equations/stokes/patch";
import { hashOf } from "../../linalg/hash";
import type { ModesInput } from "../../multiscale/stokes/modes";
import type { Request } from "../../runtime/runner";
import type { FlowGmsfemOptions } from "./options";

/** Random snapshots beyond the modes that are wanted (Wang 2018, section 3.1.3). */
const BUFFER = 4;

export function modesRequest(
  fluid: Fluid,
  pieces: number[],
  core: Part,
  own: Pick<ModesInput, "weight" | "openings" | "shown">,
  { snapshots, margin, seed, modes, coupling, eigenproblem }: FlowGmsfemOptions,
): Request<ModesInput> {
  const part = snapshots === "harmonic" ? core : partAround(fluid, pieces, margin);
  const rows = part === core ? undefined : rowsIn(part, [core])[0].slice(0, velocitySize(core.patch));
  // The penalty holds the domain's sides, so only obstacles bind a discontinuous basis.
  const held = coupling === "dg" ? part.patch.wall : heldIn(fluid, part);
  const settings = {
    modes,
    random: snapshots === "randomized" ? { count: modes + BUFFER, seed } : undefined,
    spectralFirst: coupling === "dg" && eigenproblem === "wider",
  };
  return {
    key: hashOf(part.key, held, rows ?? "", own.weight, JSON.stringify([settings, own.openings, own.shown])),
    input: () => ({ patch: part.patch, held, core: rows && { patch: core.patch, rows }, ...settings, ...own }),
  };
}
