/** What a solved scene exports as, by extension. */
export const EXPORT_FORMATS = {
  vtu: "Fields for ParaView (VTU)",
  npy: "Fields for NumPy (.npy)",
  npz: "Fields for NumPy, in one file (.npz)",
  csv: "Fields as a table (CSV)",
  msh: "The mesh (Gmsh)",
  mtx: "Stiffness, load and basis (Matrix Market)",
};

export type ExportFormat = keyof typeof EXPORT_FORMATS;

/** Files by what they hold. The first is the main one. */
export interface Exported {
  files: Record<string, Uint8Array<ArrayBuffer>>;
  notes: string[];
}
