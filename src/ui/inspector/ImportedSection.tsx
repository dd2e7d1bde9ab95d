import { selectNamed } from "../../store/pictures/target";
import { forgetVectors, useImported } from "../../store/solving/imported-vectors";
import { useResults } from "../../store/solving/results";
import { withNumbersTypeset } from "../../store/wording/powers";
import { percent, typeset } from "../../view/numbers";
import { Button } from "../controls/inputs";
import { Row, Table } from "../Table";
import { StepThumbnails } from "./Thumbnail";

/** Smaller angles are rounding. */
const angle = (degrees: number) => (degrees < 1e-4 ? "0°" : `${typeset(degrees, 3)}°`);

export function ImportedSection() {
  const { brought } = useImported();
  const imported = useResults((results) => results.imported);
  if (!brought) return null;
  const { solution, basis, target, refusal } = imported ?? {};
  const { elsewhere } = basis ?? {};
  const error = (value: number) => (solution?.absolute ? typeset(value, 3) : percent(value, 3));
  return (
    <section className="card" aria-label="Your vectors">
      <div className="row">
        <h2>Your {brought.role}</h2>
        <Button className="quiet" run={forgetVectors}>
          Remove
        </Button>
      </div>
      <p className="help">From {brought.file}.</p>
      {!imported && <p>Measuring…</p>}
      {refusal && <p className="fault">{withNumbersTypeset(refusal)}</p>}
      {solution && (
        <p>
          Against the fine solution, its energy error is{" "}
          <b data-figure="their-energy">{error(solution.errors.energy)}</b> and its L² error{" "}
          <b>{error(solution.errors.l2)}</b>.
          {solution.absolute && " The fine solution is constant, so the energy error is absolute."}
        </p>
      )}
      {target && elsewhere && (
        <p>
          None of your functions belongs to this {target.site}.{" "}
          <Button run={() => selectNamed(target.site, elsewhere)}>Go to the first</Button>
        </p>
      )}
      {imported && target && basis?.largestAngle !== undefined && (
        <>
          <StepThumbnails step={basis.stage} origin={imported} />
          <Table
            className="compact"
            aria-label="Angles to our span"
            heads={["Angle to", `this ${target.site}'s span`, "our whole space"]}
          >
            {basis.stage.functions.map(({ label }, k) => (
              <Row key={label} name={label} cells={[basis.angleToSite[k], basis.angleToSpace[k]].map(angle)} />
            ))}
          </Table>
          <p className="help">
            Angles are in energy, so scaling and mixing the functions changes nothing. The worst combination is{" "}
            <b data-figure="their-angle">{angle(basis.largestAngle)}</b> off. Their tails are in the decay chart.
          </p>
        </>
      )}
    </section>
  );
}
