import { useId, useMemo } from "react";
import { outlineOf, siteNear } from "../../core/display/sites";
import { stepAt } from "../../store/pictures/frames";
import { useHistory, usePosition } from "../../store/pictures/playback";
import type { MarkProps } from "../../view/Overlay";
import { Outline, pathThrough } from "../../view/Overlay";
import { INK } from "../../view/palettes";
import { solidPath } from "../../view/VectorMarks";

/** A dot on each node that this step marks, and with `shaded` their neighbourhoods. */
export function EnrichmentMarks({ flat, unit, shaded }: MarkProps & { shaded: boolean }) {
  const [history, position] = [useHistory(), usePosition()];
  const nodes = history && stepAt(history.frames, position).markedNodes;
  const sites = history?.medium.sites;
  const lines = useMemo(() => {
    if (!shaded || !sites || !nodes) return [];
    const ids = new Map(sites.node.places.map((place, id) => [String(place), id]));
    return outlineOf(
      sites,
      nodes.flatMap((place) => sites.cellsAtNode[ids.get(String(place)) ?? siteNear(sites, "node", place)]),
    );
  }, [shaded, sites, nodes]);
  const id = `solid${useId().replace(/\W/g, "")}`;
  const medium = history?.medium;
  const solid = useMemo(() => (shaded && medium && !flat.warp ? solidPath(medium) : ""), [shaded, medium, flat.warp]);
  if (!history || !nodes?.length) return null;
  const spacing = (flat.scale * flat.domain.size[0]) / history.scene.mesh.coarse[0];
  const width = Math.min(6 * unit, spacing / 3);
  const dots = nodes.map((place) => `M${flat.fromShares(place).map((pixel) => pixel.toFixed(1))}h0`).join("");
  return (
    <g data-mark="marked">
      <clipPath id={id}>
        <path d={solid} transform={flat.sharesTransform} clipRule="evenodd" />
      </clipPath>
      <path
        d={pathThrough(lines, flat)}
        fill={INK.alarm}
        fillOpacity={0.3}
        fillRule="evenodd"
        clipPath={solid ? `url(#${id})` : undefined}
      />
      <Outline flat={flat} lines={lines} colour={INK.alarm} width={1.6 * unit} />
      <path d={dots} stroke="#fff" strokeWidth={1.4 * width} strokeLinecap="round" />
      <path d={dots} stroke={INK.alarm} strokeWidth={width} strokeLinecap="round" />
    </g>
  );
}
