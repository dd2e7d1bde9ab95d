// What people's programs call κ.

const KAPPA =
  /^(k|κ|kappa|perm|permeability|(hydraulic_?|thermal_?)?conductivity|cond|diffusivity|coeff?|coefficient)_?(x|xx|y|yy|z|zz|xy)?$/i;

/** The last part of a path such as "rock.perm" or "/fields/Permeability (mD)", without its unit. */
const lastPart = (name: string) =>
  (
    name
      .replace(/\s*[([].*$/s, "")
      .split(/[./:]/)
      .at(-1) ?? ""
  )
    .trim()
    .replaceAll(" ", "_");

/** Which entry of κ an array of this name holds: "" for all of it, "x", "y", "z" or "xy". Undefined if it is not κ. */
export function kappaEntry(name: string): string | undefined {
  const match = KAPPA.exec(lastPart(name));
  return match ? (match[3] ?? "").toLowerCase().replace(/(.)\1/, "$1") : undefined;
}

export const namesKappa = (name: string): boolean => ["", "x"].includes(kappaEntry(name) ?? "none");
