// The part of a map that vis-network does: ties with their arrowheads, dragging, zooming, pinching and keys.

export const TIE_COLOUR = "#868c96";
export const WHOLE_SCENE = { x: 0, y: 0, zoom: 1 };

function visOptions(scene) {
  const width = scene.tieWidth * scene.visScale;
  // vis makes an arrowhead 15 times its scale factor long, plus three times the line's width.
  const scaleFactor = Math.max(0.05, (1.15 * scene.arrowheadLength * scene.visScale - 3 * width) / 15);
  return {
    physics: false,
    autoResize: false,
    layout: { improvedLayout: false },
    interaction: {
      dragNodes: false,
      selectable: false,
      zoomSpeed: 1.5,
      keyboard: { enabled: true, bindToWindow: false, autoFocus: false },
    },
    nodes: { shape: "custom", ctxRenderer: () => ({ drawNode() {}, nodeDimensions: { width: 0, height: 0 } }) },
    edges: {
      smooth: false,
      width,
      color: { color: TIE_COLOUR, opacity: scene.tieOpacity, inherit: false },
      arrows: { to: { enabled: scene.arrowheadLength > 0, scaleFactor }, from: { enabled: false, scaleFactor } },
    },
  };
}

export class Viewport {
  /** `onDraw` gets vis's pen after each of its redraws, and `onClick` the place of a click or tap. */
  constructor(holder, scene, radii, { onDraw, onClick }) {
    this.scene = scene;
    this.radii = radii;
    const nodes = scene.vis?.nodes ?? [];
    this.nodes = new vis.DataSet(nodes.map((node) => ({ ...node, size: radii[node.id] * scene.visScale })));
    const options = visOptions(scene);
    if (scene.arrowheadLength) {
      options.nodes = { shape: "dot", borderWidth: 0, color: "rgba(0, 0, 0, 0)" };
    }
    this.network = new vis.Network(holder, { nodes: this.nodes, edges: scene.vis?.edges ?? [] }, options);
    this.network.on("afterDrawing", onDraw);
    this.network.on("click", ({ pointer }) => onClick(pointer.DOM));
    this.frame = holder.firstElementChild;
  }

  /** Make arrowheads end at the rims of discs. */
  setRadii(radii) {
    if (this.scene.arrowheadLength && radii !== this.radii) {
      this.radii = radii;
      this.nodes.update(Array.from(radii, (radius, id) => ({ id, size: radius * this.scene.visScale })));
    }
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
