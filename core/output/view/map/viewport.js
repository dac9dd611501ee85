// The part of a map that vis-network does: ties with their arrowheads, dragging, zooming, pinching and keys.
import { idOf } from "./ids.js";

export const TIE_COLOUR = "#868c96";
const RIM = 20;

/** Return the camera that shows a scene's frame, and any client that was put outside it. */
export function cameraForAll({ x, y, width, height }) {
  const span = (values, size) => {
    const low = values.reduce((least, value) => (value < -size / 2 ? Math.min(least, value - RIM) : least), -size / 2);
    const high = values.reduce((most, value) => (value > size / 2 ? Math.max(most, value + RIM) : most), size / 2);
    return { middle: (low + high) / 2, zoom: size / (high - low) };
  };
  const [across, down] = [span(x, width), span(y, height)];
  return { x: across.middle, y: down.middle, zoom: Math.min(across.zoom, down.zoom) };
}

/** Make one of vis's data sets hold these items, and touch only those that differ, as each costs it time. */
function synchronise(dataSet, items) {
  const wanted = new Set(items.map((item) => item.id));
  dataSet.remove(dataSet.getIds().filter((id) => !wanted.has(id)));
  const differs = (item, old) => !old || Object.keys(item).some((key) => item[key] !== old[key] && key !== "arrows");
  dataSet.update(items.filter((item) => differs(item, dataSet.get(item.id))));
}

const VIS_OPTIONS = {
  physics: false,
  autoResize: false,
  layout: { improvedLayout: false },
  interaction: {
    dragNodes: false,
    selectable: false,
    zoomSpeed: 1.5,
    keyboard: { enabled: true, bindToWindow: false, autoFocus: false },
  },
};

/** Return how vis is to draw a scene's ties. Figures are rounded, so that a small edit leaves them alone. */
function tieOptions(scene) {
  const rounded = (value) => Math.round(20 * value) / 20;
  const width = rounded(scene.tieWidth) * scene.visScale;
  // vis makes an arrowhead 15 times its scale factor long, plus three times the line's width.
  const scaleFactor = Math.max(0.05, rounded((1.15 * scene.arrowheadLength * scene.visScale - 3 * width) / 15));
  const dots = { shape: "dot", borderWidth: 0, color: "rgba(0, 0, 0, 0)" };
  const nothing = { shape: "custom", ctxRenderer: () => ({ drawNode() {}, nodeDimensions: { width: 0, height: 0 } }) };
  return {
    nodes: scene.arrowheadLength ? dots : nothing,
    edges: {
      smooth: false,
      width,
      color: { color: TIE_COLOUR, opacity: rounded(scene.tieOpacity), inherit: false },
      arrows: { to: { enabled: scene.arrowheadLength > 0, scaleFactor }, from: { enabled: false, scaleFactor } },
    },
  };
}

export class Viewport {
  /** `onDraw` gets vis's pen after each of its redraws, and `onClick` the place of a click or tap. */
  constructor(holder, scene, { onDraw, onClick }) {
    this.scene = scene;
    this.nodes = new vis.DataSet();
    this.edges = new vis.DataSet();
    this.tieOptions = JSON.stringify(tieOptions(scene));
    const data = { nodes: this.nodes, edges: this.edges };
    this.network = new vis.Network(holder, data, { ...VIS_OPTIONS, ...tieOptions(scene) });
    this.network.on("afterDrawing", onDraw);
    this.network.on("click", ({ pointer }) => onClick(pointer.DOM));
    this.frame = holder.firstElementChild;
  }

  /** Show a scene's ties. vis knows clients by id, so after an edit it rebuilds only what changed. */
  setScene(scene, radii) {
    this.scene = scene;
    const options = tieOptions(scene);
    if (JSON.stringify(options) !== this.tieOptions) {
      this.tieOptions = JSON.stringify(options);
      this.edges.clear();
      this.nodes.clear();
      this.network.setOptions(options);
    }
    const edges = (scene.vis?.edges ?? []).map((edge) => {
      const [from, to] = [idOf(scene, edge.from), idOf(scene, edge.to)];
      return { ...edge, from, to, id: JSON.stringify([from, to, Boolean(edge.arrows)]) };
    });
    this.radii = radii;
    this.synchroniseNodes();
    synchronise(this.edges, edges);
  }

  synchroniseNodes() {
    const { scene } = this;
    synchronise(
      this.nodes,
      (scene.vis?.nodes ?? []).map((node) => this.nodeFor(node.id)),
    );
  }

  /** Only where there are arrowheads does vis need a disc's size, so that they end at its rim. */
  nodeFor(client) {
    const { x, y, visScale, arrowheadLength } = this.scene;
    const size = arrowheadLength ? this.radii[client] * visScale : 1;
    return { id: idOf(this.scene, client), x: x[client] * visScale, y: y[client] * visScale, size };
  }

  setRadii(radii) {
    if (this.scene.arrowheadLength && radii !== this.radii) {
      this.radii = radii;
      this.synchroniseNodes();
    }
  }

  /** Redraw after the scene's points of some clients have changed. */
  follow(clients) {
    if (this.scene.vis) {
      this.nodes.update(clients.map((client) => this.nodeFor(client)));
    }
    this.network.redraw();
  }

  resize(width, height) {
    this.width = width;
    this.height = height;
    this.fit = Math.min(width / this.scene.width, height / this.scene.height);
    this.network.setSize(`${width}px`, `${height}px`);
  }

  /** The point of the scene in the middle, and how much larger it is than when the whole scene fits. */
  get camera() {
    const { visScale } = this.scene;
    const middle = this.network.getViewPosition();
    return { x: middle.x / visScale, y: middle.y / visScale, zoom: (this.network.getScale() * visScale) / this.fit };
  }

  set camera({ x, y, zoom }) {
    const { visScale } = this.scene;
    this.network.moveTo({ position: { x: x * visScale, y: y * visScale }, scale: (zoom * this.fit) / visScale });
  }

  destroy() {
    this.network.destroy();
  }
}

export function isSameCamera(one, other) {
  const shift = Math.hypot(one.x - other.x, one.y - other.y) * one.zoom;
  return shift < 0.01 && Math.abs(one.zoom / other.zoom - 1) < 1e-4;
}
