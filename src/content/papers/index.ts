import { orVersion1 } from "../../core/study/scene/versions";
import type { Paper, Row } from "./paper";

/** What a list of papers shows. The experiments load on demand. */
export interface Listing {
  authors: string;
  title: string;
  load(): Promise<{ default: Paper }>;
}

const LISTED: Record<string, Listing> = {
  "efendiev1999-msfem-thesis": {
    authors: "Efendiev 1999",
    title: "Resonance, oversampling and upscaling",
    load: () => import("./efendiev1999-msfem-thesis"),
  },
  "chu2010-multiscale-thesis": {
    authors: "Chu 2010",
    title: "Interfaces, flow-based oversampling and harmonic coordinates",
    load: () => import("./chu2010-multiscale-thesis"),
  },
  "efendiev2013-gmsfem": {
    authors: "Efendiev, Galvis and Hou 2013",
    title: "GMsFEM, parameters and preconditioning",
    load: () => import("./efendiev2013-gmsfem"),
  },
  "chung-spacetime-gmsfem-parabolic": {
    authors: "Chung, Efendiev, Leung and Ye 2016",
    title: "Space-time GMsFEM for channels that move",
    load: () => import("./chung-spacetime-gmsfem-parabolic"),
  },
  "chung-spacetime-gmsfem-transport": {
    authors: "Chung, Efendiev and Li 2018",
    title: "Space-time GMsFEM for transport",
    load: () => import("./chung-spacetime-gmsfem-transport"),
  },
  "chamoin2018-msfem-error-control": {
    authors: "Chamoin and Legoll 2018",
    title: "A guaranteed error bound, and adaptivity",
    load: () => import("./chamoin2018-msfem-error-control"),
  },
  "lebris2014-cr-msfem-perforated": {
    authors: "Le Bris, Legoll and Lozinski 2014",
    title: "Crouzeix-Raviart MsFEM among holes",
    load: () => import("./lebris2014-cr-msfem-perforated"),
  },
  "brown2015-msfem-neumann-perforated": {
    authors: "Brown and Taralova 2015",
    title: "Holes without flux",
    load: () => import("./brown2015-msfem-neumann-perforated"),
  },
  "biezemans2024-msfem-advection": {
    authors: "Biezemans, Le Bris, Legoll and Lozinski 2024",
    title: "MsFEM when advection dominates",
    load: () => import("./biezemans2024-msfem-advection"),
  },
  "jankowiak-lozinski-cr-msfem-stokes": {
    authors: "Jankowiak and Lozinski 2023",
    title: "Crouzeix-Raviart MsFEM for Stokes flow",
    load: () => import("./jankowiak-lozinski-cr-msfem-stokes"),
  },
  "feng2022-enriched-cr-msfem-stokes": {
    authors: "Feng, Allaire and Omnes 2022",
    title: "Higher-order weights for Stokes flow",
    load: () => import("./feng2022-enriched-cr-msfem-stokes"),
  },
  "wang2018-adaptive-gmsfem-perforated": {
    authors: "Wang 2018",
    title: "Online GMsFEM among holes",
    load: () => import("./wang2018-adaptive-gmsfem-perforated"),
  },
  "alekseev2021-dg-gmsfem-perforated": {
    authors: "Alekseev, Vasilyeva, Kalachikova and Chung 2021",
    title: "DG-GMsFEM with data on the holes",
    load: () => import("./alekseev2021-dg-gmsfem-perforated"),
  },
  "cheung2018-cem-dual-continuum": {
    authors: "Cheung, Chung, Efendiev, Leung and Vasilyeva 2018",
    title: "CEM for two continua",
    load: () => import("./cheung2018-cem-dual-continuum"),
  },
  "wang-fu-chung-cem-dg-elasticity": {
    authors: "Wang, Fu and Chung",
    title: "CEM for elasticity, with DG coupling",
    load: () => import("./wang-fu-chung-cem-dg-elasticity"),
  },
  "jin-ye-chung-cem-helmholtz": {
    authors: "Jin, Ye and Chung",
    title: "CEM for waves",
    load: () => import("./jin-ye-chung-cem-helmholtz"),
  },
};

/** Ids appear in addresses and on the command line, so they are never renamed. */
export const PAPERS = new Map(Object.entries(LISTED));

export async function loadPaper(id: string): Promise<Paper> {
  const listing = PAPERS.get(id);
  if (!listing) throw new Error(`There is no paper "${id}".`);
  const paper = (await listing.load()).default;
  // A change of a default must not change a paper's numbers.
  const pinned = (row: Row): Row => ({ ...row, scenes: row.scenes.map(orVersion1) });
  return { ...paper, experiments: paper.experiments.map((own) => ({ ...own, rows: own.rows.map(pinned) })) };
}
