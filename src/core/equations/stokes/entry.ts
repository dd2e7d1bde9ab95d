import { extremes } from "../../linalg/matrix";
import { ENERGY_ERROR, H1_ERROR, L2_ERROR, type Quantity, relativeError, when } from "../../physics/quantities";
import { boundariesOf } from "../../scene/boundary";
import { defineEquation } from "../equation";
import { listed } from "../options";
import type { StokesModel } from "./model";
import { stokesOptions } from "./options";

/** No flow through a closed box is not worth showing, but none through a sealed rock is a result. */
const trivial: Quantity["trivial"] = ({ rate, permeability }) => !rate && permeability === undefined;

const through = (name: string, axis: string, label: string, help: string): Quantity[] => [
  { path: `flow.${name}`, axis, label, help, fine: `reference.flow.${name}`, trivial },
  { path: `reference.flow.${name}`, axis: `${axis} of the fine solution` },
];

export const stokes = defineEquation({
  label: "Stokes flow",
  tex: () => String.raw`-\mu\Delta u+\nabla p=f,\quad\nabla\cdot u=0`,
  options: stokesOptions,
  kind: "stokes",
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
  unknown: "flow",
  hasMedium: false,
  mediumLabel: "Obstacles",
  penalisedViscosity: ({ holes, viscosity }) => (holes === "penalised" ? viscosity : undefined),
  panels: [
    { field: "reference", particles: true },
    { field: "solution", particles: true },
    { field: "stage:basis", part: "pressure" },
    { field: "solution", part: "pressure" },
  ],
  quantities: [
    { ...ENERGY_ERROR, help: "Of the velocity's gradient, cell by cell" },
    { ...L2_ERROR, help: "Of the velocity" },
    { ...H1_ERROR, column: false },
    ...when(({ holes }) => holes === "penalised", H1_ERROR),
    relativeError(
      "pressure",
      "relative error of the pressure",
      "Pressure error",
      "In L², of the pressure with its fine oscillations",
    ),
    relativeError("coarsePressure", "relative error of the coarse pressure"),
    relativeError("meanPressure"),
    ...through("rate", "flow rate", "Flow rate", "The volume that enters in unit time"),
    ...through(
      "permeability",
      "permeability",
      "Permeability",
      "Darcy's: μ times the mean velocity, over the drop in pressure per length",
    ),
  ],
  exported(model, { flow }) {
    if (!flow) return {};
    const { pressure, divergence } = (model as StokesModel).fieldsOf(flow);
    return { pressure: { values: pressure }, divergence: { values: divergence, flat: true } };
  },
  drawn(model, { field, flow }) {
    if (!flow) return {};
    const { pressure, flatPressure, coarsePressure, divergence } = (model as StokesModel).fieldsOf(flow);
    const size = (values: Float64Array) => Math.max(...extremes(values).map(Math.abs));
    // The velocity of fluid at rest is rounding alone, which must not be drawn on a full scale.
    const resting =
      ((model as StokesModel).fluid.whole.mu * size(field)) / Math.max(...model.grid.size) < 1e-13 * size(pressure);
    return {
      field: resting ? field.map(() => 0) : field,
      pressure: { values: flatPressure ?? pressure, flat: flatPressure !== undefined },
      coarsePressure: { values: coarsePressure, flat: true },
      divergence: { values: resting ? divergence.fill(0) : divergence, flat: true },
    };
  },
});
