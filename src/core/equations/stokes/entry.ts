import * as z from "zod";
import { boundariesOf, flowsSchema } from "../../scene/boundary";
import { choiceOption, described, formulasOption, scaleOption } from "../../scene/options";
import { defineEquation } from "../equation";
import { listed } from "../options";

export const stokes = defineEquation({
  label: "Stokes flow",
  tex: () => String.raw`-\mu\Delta u+\nabla p=f,\quad\nabla\cdot u=0`,
  options: z.strictObject({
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
  }),
  kind: "stokes",
  dimensions: [2],
  data: ["boundary", "force"],
  // This gives the mesh alone. The flow's own elements and data are built on it by the other files of this folder.
  pose: ({ boundary, holes }) => ({
    boundaries: boundariesOf(boundary).map(({ name, path, pressure }) => ({
      name,
      path,
      isDirichlet: pressure === undefined,
      normal: false,
      values: listed([0, 0], path),
    })),
    sources: listed([0, 0], ["problem", "force"]),
    penalised: holes === "penalised",
    joinedBySides: true,
    open: true,
    levelFrom: "equation",
  }),
  defaultMethods: ["stokes-cr3"],
});

export type StokesOptions = z.output<typeof stokes.options>;
