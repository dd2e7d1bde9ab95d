// A table whose first column names its rows.
// biome-ignore-all lint/suspicious/noArrayIndexKey: a cell has no identity but its column.

import type { ComponentProps, ReactNode } from "react";

export const Row = ({ name, cells, ...row }: { name: string; cells: ReactNode[] } & ComponentProps<"tr">) => (
  <tr {...row}>
    <th scope="row">{name}</th>
    {cells.map((cell, k) => (
      <td key={k}>{cell}</td>
    ))}
  </tr>
);

/** `titles` explain the heads. */
type Props = { heads: string[]; titles?: (string | undefined)[] } & ComponentProps<"table">;

export const Table = ({ heads, titles, children, ...table }: Props) => (
  <table {...table}>
    <thead>
      <tr>
        {heads.map((head, k) =>
          head ? (
            <th key={k} scope="col" title={titles?.[k]}>
              {head}
            </th>
          ) : (
            <td key={k} />
          ),
        )}
      </tr>
    </thead>
    <tbody>{children}</tbody>
  </table>
);
