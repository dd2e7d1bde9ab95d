// Two scales, a(x/ε₁, x/ε₂) (Efendiev 1999, section 4.3): the fast one is homogenized at each sample of the slow one.

import { integralsOf } from "../../multiscale/effective/cell-problem";
import type { Sample } from "../../multiscale/effective/sample";
import { eigenvalueRange, mediumOfTensors, scaledTensor } from "../../multiscale/effective/tensor";
import type { Tensor } from "../../multiscale/inspection";
import { regularMesh } from "../../multiscale/oversampling/window";
import type { Model } from "../../physics/model";
import { placesIn, productOf } from "../../scene/axes";
import { evaluate, type Parameters, type Value } from "../../scene/expression";
import type { Point } from "../../scene/figures";
import { Refusal, type Warning } from "../../scene/refusal";
import type { Context } from "../../solvers/context";
import { type HomogenizationOptions, MOST_INNER } from "./options";
import { checkedSizes, countsFor, differ, OFF_JUMPS, periodOf, porosityOf, sizeText } from "./period";
import { Probe, type Window } from "./probe";

/** The inner period shrinks by this, and the slow variable then hardly changes across it. */
const SHRINK = 2 ** -10;

/** A place this near the start of an inner period, as a share of it, lies in that period whatever the rounding. */
const ON_LINE = 1e-6;

/** The scene's parameters, with those shrunk that set the inner period and not the outer. */
function frozen(parameters: Parameters, { period, inner }: HomogenizationOptions): Parameters {
  const sets = (name: string, sizes: Value[]) =>
    sizes.some(
      (size) => evaluate(size, { ...parameters, [name]: parameters[name] / 2 }) !== evaluate(size, parameters),
    );
  const shrunk = Object.entries(parameters).map(([name, value]) => {
    if (!sets(name, inner) || sets(name, period)) return [name, value];
    // A count of periods, as in 1/n, must grow instead.
    const halved = { ...parameters, [name]: value / 2 };
    const counts = inner.some((size) => evaluate(size, halved) > evaluate(size, parameters));
    return [name, counts ? value / SHRINK : value * SHRINK];
  });
  return Object.fromEntries(shrunk);
}

/** Compares the inner period at a few places with its neighbours one inner and one outer period away. */
function scaleWarnings(
  { grid }: Model,
  probe: Probe,
  windowAt: (at: Point) => Window,
  period: Point,
  inner: Point,
): Warning[] {
  const picture = (at: Point) => {
    const { origin, size } = windowAt(at);
    return probe.pixels({
      origin: origin.map((x, d) => x + OFF_JUMPS * size[d]) as Point,
      size,
      counts: size.map(() => 8),
    });
  };
  const shares = [0.173, 0.419, 0.683];
  const places = placesIn(period.map(() => shares.length)).map((place) =>
    place.map((k, d) => grid.origin[d] + shares[k] * period[d]),
  );
  const repeats = (by: Point) =>
    places.every((at) => {
      const here = picture(at);
      return at.every((_, d) => {
        if (at[d] + by[d] >= grid.origin[d] + grid.size[d]) return true;
        const there = picture(at.with(d, at[d] + by[d]) as Point);
        return here[0].every((_, k) => !differ(here, k, there, k, 0.02));
      });
    });
  const fault = !repeats(windowAt(grid.origin).size)
    ? `the inner period ${sizeText(inner)}. Give that in a parameter which sets the fast scale and nothing else`
    : !repeats(period) && `the outer period ${sizeText(period)}. Set the period, or use upscaling`;
  return fault ? [{ code: "not-periodic", message: `The medium is not periodic with ${fault}.` }] : [];
}

/** The outer period, with the inner problems' tensors for its medium. */
export async function slowSample(model: Model, period: Point, options: HomogenizationOptions, context: Context) {
  const { geometry, grid } = model;
  const eighth = period.map((side) => side / 8) as Point;
  const inner = checkedSizes(model, options, "inner", eighth);
  if (inner.some((side, d) => side >= period[d]))
    throw new Refusal(`must be shorter than the period, ${sizeText(period)}.`, ["method", "inner"]);
  const parameters = new Probe(model).copies ? geometry.parameters : frozen(geometry.parameters, options);
  const probe = new Probe(model, parameters);
  const size = periodOf(options.inner, parameters, eighth);
  const counts = countsFor(model, inner, options, MOST_INNER);
  // Windows start at whole inner periods, so that all see the fast scale in the same phase.
  const windowAt = (at: Point): Window => ({
    origin: at.map((x, d) => grid.origin[d] + Math.floor((x - grid.origin[d]) / size[d] + ON_LINE) * size[d]) as Point,
    size,
    counts,
  });

  const shape = period.map(() => options.samples);
  const places = placesIn(shape);
  const squares = [...places.keys()];
  const porosities: number[] = [];
  const sampleOf = (k: number) => {
    const centre = places[k].map((i, d) => grid.origin[d] + ((i + 0.5) * period[d]) / shape[d]);
    const sample = probe.sample(windowAt(centre as Point));
    porosities[k] = porosityOf(sample, size);
    return sample;
  };
  const integrals = await integralsOf(squares, sampleOf, "periodic", context);
  const tensors = integrals.map((integral) => scaledTensor(integral as Tensor, 1 / productOf(size)));
  const kept = squares.filter((k) => porosities[k] > 0 && eigenvalueRange(tensors[k])[1] > 0);
  const mesh = regularMesh(period, shape, undefined, kept);
  const solid = kept.map((k) => tensors[k]);
  const sample: Sample = { mesh, ...mediumOfTensors(mesh.dimension, solid) };
  return {
    sample,
    porosity: kept.reduce((total, k) => total + porosities[k], 0) / squares.length,
    warnings: scaleWarnings(model, probe, windowAt, period, inner),
  };
}
