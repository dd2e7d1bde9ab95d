// The jobs that read and write people's files. The service loads them when the first is asked for.

import { drawnStep, fieldRaster, mediumRaster } from "../core/display/raster";
import type { ExportFormat } from "../core/io/export/formats";
import { exportSite } from "../core/io/export/site";
import { exportStudy, zipped } from "../core/io/export/study";
import { vectorsIn } from "../core/io/import/vectors";
import type { DataArray } from "../core/io/read/data";
import type { RawLayout } from "../core/io/read/source";
import { type Handed, readTogether } from "../core/io/read/together";
import { siteNames } from "../core/multiscale/method";
import type { Controls, Engine } from "../core/runtime/engine";
import { ordersOfBasis, ordersOfSolution, type Ranking } from "../core/study/imported/likely-orders";
import { compareBasis, compareSolution, homesOf, importedField, orderNamed } from "../core/study/imported/vectors";
import type { Target } from "../core/study/inspect";
import type { Scene } from "../core/study/scene/load";
import { Study, solveScene } from "../core/study/solve";

export interface Brought {
  scene: Scene;
  arrays: DataArray[];
  array?: string;
}

async function opened(
  { scene, arrays, array, order }: Brought & { order: string },
  engine: Engine,
  controls: Controls,
) {
  const study = await Study.begin(scene, engine, controls, false);
  const { vectors, orders } = vectorsIn(arrays, array, scene, study.model);
  return { study, imported: { vectors, order: orderNamed(orders, order) } };
}

export const DATA_JOBS = {
  read: ({ files, first, layout }: { files: Handed[]; first?: number; layout?: RawLayout }) =>
    readTogether(files, first, layout),

  /** One of the vectors as each order would have it, and the orders ranked for what the vectors may be. */
  async nodeOrders({ scene, arrays, array }: Brought, engine: Engine, controls: Controls) {
    const study = await Study.begin(scene, engine, controls, false);
    const { model } = study;
    const { name, vectors, orders } = vectorsIn(arrays, array, scene, model);
    const shown = Math.floor(0.4 * vectors.columns);
    const named = (ranking: Ranking) => ({ ...ranking, orders: ranking.orders.map(({ id }) => id) });
    const basis = named(await ordersOfBasis(study, vectors, orders));
    const solution = vectors.columns === 1 ? named(await ordersOfSolution(study, vectors, orders)) : undefined;
    return {
      rankings: { basis, solution },
      array: name,
      count: vectors.columns,
      shown,
      medium: mediumRaster(model),
      orders: orders.map((order) => ({
        id: order.id,
        label: order.label,
        raster: fieldRaster(
          model,
          importedField(model, { vectors, order }, shown, vectors.columns > 1 ? undefined : study.loads.dirichlet),
        ),
      })),
    };
  },

  async compareSolution(input: Brought & { order: string }, engine: Engine, controls: Controls) {
    const { study, imported } = await opened(input, engine, controls);
    const { field, error, errors, warnings } = await compareSolution(study, imported);
    return {
      errors,
      absolute: warnings.length > 0,
      solution: fieldRaster(study.model, field),
      error: fieldRaster(study.model, error),
    };
  },

  /** If none of the functions belongs to the target, `elsewhere` says where the first one does. */
  async compareBasis(input: Brought & { order: string; target: Target }, engine: Engine, controls: Controls) {
    const { study, imported } = await opened(input, engine, controls);
    const { stage, ...numbers } = await compareBasis(study, imported, input.target);
    const { site } = input.target;
    return {
      ...numbers,
      stage: drawnStep(study.model, stage),
      elsewhere: stage.functions.length
        ? undefined
        : siteNames(study.model, site)[homesOf(study.model, imported, site)[0]],
    };
  },

  /** Several files come as one zip. With a target, they are its local problems. */
  async export(
    input: { scene: Scene; format: ExportFormat; reference: boolean; target?: Target },
    engine: Engine,
    controls: Controls,
  ) {
    const { scene, format, reference, target } = input;
    const exported = target
      ? await exportSite(await Study.begin(scene, engine, controls, false), target)
      : exportStudy(
          await solveScene(scene, engine, { ...controls, reference: reference && format !== "msh", diagnose: false }),
          format,
        );
    const [first, ...others] = Object.values(exported.files);
    return {
      notes: exported.notes,
      bytes: others.length ? zipped(exported, format) : first,
      extension: others.length ? `${format}.zip` : format,
    };
  },
};
