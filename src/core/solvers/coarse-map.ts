/** A number per coarse cell or vertex; NaN where there is none. */
export interface CoarseMap {
  id: string;
  label: string;
  site: "cell" | "node";
  logarithmic: boolean;
  values: Float64Array;
}
