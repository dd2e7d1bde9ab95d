import { moderateContrast, triangles } from "../scenes/advection";
import { comparing, cutAt, panels, sweeping } from "../views";
import { pinnedExamples } from "./example";

/** The coarse Péclet number |b|H/2α is 4, and the fine mesh just resolves the layers. */
const FLOW = moderateContrast(2 ** -6, 2 ** -4, triangles(8, 128));

const LINEAR = { type: "msfem" } as const;
const ADVECTED = { ...LINEAR, operator: "full" } as const;
const CROUZEIX_RAVIART = { ...ADVECTED, edges: "crouzeix-raviart" } as const;
const WITH_BUBBLES = { ...CROUZEIX_RAVIART, bubbles: true } as const;

export const ADVECTION = pinnedExamples([
  {
    id: "wiggles",
    title: "Wiggles that travel upstream",
    note: "In the coarse parts of both plain linear methods, wiggles run upstream from the outflow. SUPG stops them, and so do edge means. Raise alpha to 0.06 and they fade.",
    scene: { ...FLOW, method: LINEAR },
    view: {
      ...comparing([LINEAR, { ...LINEAR, stabilization: "supg" }, ADVECTED, CROUZEIX_RAVIART], { show: "coarse-part" }),
      controls: ["parameters.alpha"],
    },
  },
  {
    id: "swept-basis",
    title: "A basis swept downstream",
    note: "The flow carries a basis function downstream, where it ends in a step, and tilts the bubble into a ramp. Raise alpha and both relax.",
    scene: { ...FLOW, mesh: triangles(4, 128), method: { ...ADVECTED, bubbles: true } },
    view: {
      ...panels("stage:basis 3D", "stage:bubble 3D"),
      site: "node",
      selection: [0.5, 0.5],
      camera: { zoom: 1.6 },
      controls: ["parameters.alpha", "method"],
    },
  },
  {
    id: "error-against-diffusion",
    title: "The error as diffusion fades",
    note: "Below α = 1/16 the coarse Péclet number passes 1, and only the methods with SUPG or with weak bubbles stay level. Plot the whole domain's error instead, and SUPG fails too.",
    scene: { ...FLOW, method: WITH_BUBBLES },
    view: sweeping(
      { alpha: "1/2, 1/8, 1/16, 1/32, 1/64" },
      {
        methods: ["coarse-fem", "msfem-lin", "msfem-lin-supg", "adv-msfem-cr", "adv-msfem-cr-b"],
        y: "errors.h1Inner",
        marks: [{ at: 1 / 16, label: "Pe = 1" }],
      },
    ),
  },
  {
    id: "outflow-layer",
    title: "Through the outflow layer",
    note: "Along the cut, u drops to zero in a layer far thinner than a cell. A basis that feels the flow draws that drop. Pick MsFEM-lin SUPG, and it is smeared over the last cell.",
    scene: { ...FLOW, method: WITH_BUBBLES },
    view: { ...panels("solution", "reference"), cut: cutAt(0.56), controls: ["method", "parameters.alpha"] },
  },
]);
