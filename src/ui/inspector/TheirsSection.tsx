import { selectNamed } from "../../store/pictures/target";
import { forgetVectors, useTheirs } from "../../store/solving/imported-vectors";
import { useResults } from "../../store/solving/results";
import { percent, typeset, withNumbersTypeset } from "../../view/numbers";
import { Button } from "../controls/inputs";
import { StageThumbnails } from "./Thumbnail";

/** Smaller angles are rounding. */
const angle = (degrees: number) => (degrees < 1e-4 ? "0°" : `${typeset(degrees, 3)}°`);

export function TheirsSection() {
  const { brought } = useTheirs();
  const theirs = useResults((results) => results.theirs);
  if (!brought) return null;
  const { solution, basis, target, refusal } = theirs ?? {};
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
      {!theirs && <p>Measuring…</p>}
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
      {theirs && target && basis?.largestAngle !== undefined && (
        <>
          <StageThumbnails stage={basis.stage} origin={theirs} />
          <table className="compact" aria-label="Angles to our span">
            <thead>
              <tr>
                <th>Angle to</th>
                <th>this {target.site}'s span</th>
                <th>our whole space</th>
              </tr>
            </thead>
            <tbody>
              {basis.stage.functions.map(({ label }, k) => (
                <tr key={label}>
                  <th scope="row">{label}</th>
                  <td>{angle(basis.angleToSite[k])}</td>
                  <td>{angle(basis.angleToSpace[k])}</td>
                </tr>
              ))}
            </tbody>
          </table>
          <p className="help">
            Angles are in energy, so scaling and mixing the functions changes nothing. The worst combination is{" "}
            <b data-figure="their-angle">{angle(basis.largestAngle)}</b> off. Their tails are in the decay chart.
          </p>
        </>
      )}
    </section>
  );
}
