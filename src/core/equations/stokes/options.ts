import * as z from "zod";
import { flowsSchema } from "../../scene/boundary";
import { choiceOption, described, formulasOption, scaleOption } from "../../scene/options";

export const stokesOptions = z.strictObject({
  type: z.literal("stokes"),
  boundary: described(flowsSchema, {
    kind: "flows",
    label: "Boundary",
    help: "A wall at rest or moving, an inflow, or an opening at a given pressure.",
  }),
  force: formulasOption([0, 0], { label: "Body force f", help: "Along x and y." }),
  viscosity: scaleOption(1, [1e-20, 1e20], {
    label: "Viscosity μ",
    help: "The same everywhere: the medium plays no part.",
    range: [1e-3, 1e3],
    advanced: true,
  }),
  holes: choiceOption({
    label: "Holes",
    help: "Penalised holes stay in the mesh, with μ/h and a drag μ/h³. Velocity and pressure are then both linear.",
    choices: { exact: "Cut out exactly", penalised: "Penalised" },
    advanced: true,
  }),
  elements: choiceOption({
    label: "Fine elements",
    help: "Velocities are quadratic. Auto takes constant pressures for GMsFEM, and Taylor-Hood otherwise.",
    choices: { auto: "Auto", "taylor-hood": "Taylor-Hood, linear pressure", "p2-p0": "Constant pressure" },
    advanced: true,
    applies: ({ holes }) => holes === "exact",
  }),
});

export type StokesOptions = z.output<typeof stokesOptions>;
