import type { Exact, ExactNorms } from "../core/problems/exact";
import { typeset } from "../view/numbers";

const both = ({ h1, l2 }: ExactNorms) => `H¹ ${typeset(h1, 3)} and L² ${typeset(l2, 3)}`;

/** For the status bar. */
export function ExactFigures({ exact: { errors, fineErrors, norms } }: { exact: Exact }) {
  const fine = fineErrors ? ` The fine solution's errors are ${both(fineErrors)}.` : "";
  return (
    <span title={`Absolute errors against the exact solution, whose norms are ${both(norms)}.${fine}`}>
      Against exact u: H¹ <b data-figure="exact-h1">{typeset(errors.h1, 3)}</b> L²{" "}
      <b data-figure="exact-l2">{typeset(errors.l2, 3)}</b>
    </span>
  );
}
