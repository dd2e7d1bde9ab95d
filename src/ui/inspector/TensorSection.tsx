import { entryNames, principalAxes } from "../../core/multiscale/effective/tensor";
import type { Section } from "../../core/multiscale/inspection";
import { typeset } from "../../view/numbers";
import { INK, SERIES } from "../../view/palettes";
import { Row, Table } from "../Table";

/** Dashes keep colour from being the only sign, and let ellipses that coincide all show. */
const DASHES = [undefined, "7 4", "2 4"];
/** The longest semi-axis, and half the picture's width and height. */
const [RADIUS, ACROSS, UP] = [70, 130, 76];
/** An entry this far below the largest is zero but for rounding. */
const ZERO = 1e-10;

const strokeOf = (k: number) => ({
  stroke: SERIES[k % SERIES.length],
  strokeDasharray: DASHES[k % DASHES.length],
  strokeWidth: 2,
});

export function TensorSection({ tensors }: Pick<Section<"tensors">, "tensors">) {
  const entries = entryNames(tensors[0].tensor);
  // A solid's tensor is drawn by its part in the plane of x and y.
  const axes = tensors.map(({ tensor }) => principalAxes(tensor.filter((_, k) => !entries[k].includes("z"))));
  const largest = Math.max(...axes.map(({ values }) => values[0])) || 1;
  const textOf = (entry: number) => typeset(Math.abs(entry) < ZERO * largest ? 0 : entry, 4);
  // A flat ellipse must still show as a line.
  const radius = (value: number) => Math.max(0.5, (RADIUS * value) / largest);
  return (
    <section aria-label="Effective tensor">
      <h2>Effective tensor</h2>
      <svg
        viewBox={`${-ACROSS} ${-UP} ${2 * ACROSS} ${2 * UP}`}
        width="100%"
        role="img"
        aria-label="Each tensor as an ellipse"
      >
        <path d={`M${-ACROSS},0H${ACROSS}M0,${-UP}V${UP}`} stroke={INK.rule} />
        {axes.map(({ values, angle }, k) => (
          <ellipse
            key={tensors[k].label}
            rx={radius(values[0])}
            ry={radius(values[1])}
            transform={`rotate(${(-180 * angle) / Math.PI})`}
            fill="none"
            {...strokeOf(k)}
          />
        ))}
      </svg>
      <ul className="legend">
        {tensors.map(({ label }, k) => (
          <li key={label}>
            <svg width={24} height={8} aria-hidden="true">
              <path d="M0,4H24" {...strokeOf(k)} />
            </svg>
            {k === 0 && tensors.length > 1 ? `${label}, in use` : label}
          </li>
        ))}
      </ul>
      <Table style={{ fontSize: "0.88rem" }} heads={["", ...tensors.map(({ label }) => label)]}>
        {entries.map((entry, e) => (
          <Row key={entry} name={entry} cells={tensors.map(({ tensor }) => textOf(tensor[e]))} />
        ))}
      </Table>
      <p className="help">
        The semi-axes are the eigenvalues of the symmetric part{entries.length > 4 && " in the plane of x and y"}, which
        the coarse problem uses. The entries are as computed.
      </p>
    </section>
  );
}
