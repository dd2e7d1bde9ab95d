import { useCallback, useState } from "react";
import { type Medium, type Raster, sampleRaster } from "../../core/display/raster";
import { counted } from "../../core/scene/wording";
import { groundsOf } from "../../core/study/imported/likely-orders";
import { currentScene } from "../../store/editing/scene";
import { type Brought, bringVectors } from "../../store/solving/imported-vectors";
import type { JobOutput } from "../../workers/service";
import { Button, SegmentsControl } from "../controls/inputs";
import { closeDialog } from "../Modal";
import { Preview, paintLevels } from "./parts";

function OrderPreview({ raster, medium, label }: { raster: Raster; medium: Medium; label: string }) {
  const paint = useCallback(
    (context: CanvasRenderingContext2D) =>
      paintLevels(
        context,
        "solution",
        (place) => (sampleRaster(raster, medium, place) - raster.min) / (raster.max - raster.min || 1),
      ),
    [raster, medium],
  );
  return <Preview label={label} size={currentScene().domain.size} pixels={170} paint={paint} />;
}

export function VectorImport({
  found,
  file,
  arrays,
}: { found: JobOutput<"nodeOrders"> } & Pick<Brought, "file" | "arrays">) {
  const { rankings, count, shown, medium, array } = found;
  const [chosen, setOrder] = useState<string>();
  const [role, setRole] = useState<Brought["role"]>(count === 1 ? "solution" : "basis");
  const ranking = rankings[role] ?? rankings.basis;
  const orders = ranking.orders.flatMap((id) => found.orders.filter((each) => each.id === id));
  const order = chosen ?? orders[0].id;
  const finish = () => {
    closeDialog();
    bringVectors({ file, arrays, array, order, role });
  };
  return (
    <>
      <p>
        {counted(count, "vector")} with a value per node of this scene's mesh.{" "}
        {orders.length > 1
          ? `Confirm the order of the nodes: pick the picture that looks right. The first is ${groundsOf(ranking)}.`
          : "Only one order of the nodes fits; check that the picture looks right."}
        {ranking.tied > 1 && ` It is a tie between the first ${ranking.tied}.`}
        {count > 1 && ` Shown is vector ${shown + 1}.`}
      </p>
      <fieldset className="orders" aria-label="Order of the nodes">
        {orders.map(({ id, label, raster }) => (
          <Button key={id} aria-pressed={id === order} run={() => setOrder(id)}>
            <OrderPreview raster={raster} medium={medium} label="Picture with" />
            {label}
          </Button>
        ))}
      </fieldset>
      {count === 1 && (
        <SegmentsControl
          label="It is"
          name="What the vector is"
          value={role}
          choices={{ solution: "A solution", basis: "A basis function" }}
          commit={setRole}
        />
      )}
      <Button className="primary" run={finish}>
        Compare with ours
      </Button>
    </>
  );
}
