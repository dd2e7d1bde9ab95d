import { useEffect, useState } from "react";
import { listedFluxes } from "../../core/study/outputs/listing";
import { useCurrentScene, useGesture } from "../../store/editing/scene";
import { findFluxes, findingFluxes } from "../../store/solving/outputs";
import { useResults, useResultsOf } from "../../store/solving/results";
import { capitalised } from "../../store/wording/complaints";
import { typeset } from "../../view/numbers";
import { Row, Table } from "../Table";

function Fluxes() {
  const scene = useCurrentScene();
  const { solved, measured, fluxes } = useResultsOf("solved", "measured", "fluxes");
  const dragging = useGesture((gesture) => gesture.dragging);
  const drawing = useResults(({ running }) => "rest" in running);
  const [ready, withReference] = [solved?.scene === scene && !dragging && !drawing, measured?.scene === scene];
  useEffect(() => {
    if (ready) findFluxes(scene, withReference);
    return () => findingFluxes.cancel();
  }, [scene, ready, withReference]);
  if (fluxes?.complaint) return <p>{fluxes.complaint}</p>;
  const columns = Object.entries({ Multiscale: fluxes?.solution, Fine: fluxes?.reference }).flatMap(([head, own]) =>
    own ? { head, rows: listedFluxes(own) } : [],
  );
  if (!columns.length) return null;
  return (
    <Table
      className={fluxes?.scene === scene ? "fluxes" : "fluxes faded"}
      aria-label="Fluxes"
      heads={["", ...columns.map(({ head }) => head)]}
    >
      {columns[0].rows.map(([name], k) => (
        <Row key={name} name={capitalised(name)} cells={columns.map(({ rows }) => typeset(rows[k][1], 4))} />
      ))}
    </Table>
  );
}

/** Fluxes may take an online stage for each boundary, so they are found only while this is open. */
export function FluxTable() {
  const [open, setOpen] = useState(false);
  return (
    <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary title="What leaves through each boundary. The numbers add up to the source.">Fluxes</summary>
      {open && <Fluxes />}
    </details>
  );
}
