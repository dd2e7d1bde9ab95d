// The lines that `solve` prints for fluxes, for the conductivity and for a finding about the fine grid.
import type { Fluxes } from "../core/physics/fluxes/outflows";
import { bracketText, percent, short } from "../core/scene/wording";
import type { FineGridFinding } from "../core/study/fine-grid/evidence";
import { listedFluxes } from "../core/study/outputs/listing";
import type { Summary } from "../core/study/summary";
import type { Line } from "./report";
import { asFlags, placesText } from "./verdict";

const fluxesText = (fluxes: Fluxes) =>
  listedFluxes(fluxes)
    .flatMap(([name, value]) => (value ? `${name} ${short(value, 6)}` : []))
    .join(", ") || "none";

export function outputLines({ dofs, fluxes, conductivity, tortuosity, porosity, reference, bound }: Summary): Line[] {
  const fine = dofs.coarse === undefined ? undefined : reference;
  const beside = (value: number, other?: number) =>
    short(value, 6) + (other === undefined ? "" : ` (fine ${short(other, 6)})`);
  return [
    ["fluxes", fluxes && fluxesText(fluxes)],
    ["", fine?.fluxes && `fine: ${fluxesText(fine.fluxes)}`],
    ["effective", conductivity !== undefined && `conductivity ${beside(conductivity, fine?.conductivity)}`],
    ["", bound?.conductivity && `exactly between ${bracketText(bound.conductivity, " and ", 4)} for these fine cells`],
    ["", porosity !== undefined && `porosity ${percent(porosity, 4)}`],
    ["", tortuosity !== undefined && `tortuosity ${beside(tortuosity, fine?.tortuosity)}`],
  ];
}

export const fineGridLines = ({ title, message, cells, fix }: FineGridFinding): Line[] => [
  ["warning", `${title} ${message}`],
  ["where", placesText({ cells })],
  ["mesh", fix && `${fix.label}: ${asFlags(fix.mesh, "mesh")}`],
];
