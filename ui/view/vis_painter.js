// Paints pyvis's nodes, edges and arrows with vis-network. The panel handles the pointer and the names.
class VisPainter {
  constructor(layer, structure) {
    const { nodes, edges, physics } = structure.vis;
    const crowd = Math.max(edges.length, 1);
    const fineness = nodes.length < 10 ? 0.35 : nodes.length < 40 ? 0.6 : 1; // a small network is drawn enlarged
    const head = { scaleFactor: 0.4 * fineness };
    this.outside = structure.outside;
    this.nodes = new vis.DataSet(nodes);
    this.network = new vis.Network(layer, { nodes: this.nodes, edges }, {
      physics,
      autoResize: false,
      layout: { improvedLayout: false },
      interaction: { dragNodes: false, dragView: false, zoomView: false, selectable: false },
      nodes: { borderWidth: nodes.length > 400 ? 0 : 0.8 * fineness }, // on tiny nodes a border hides the colour
      edges: {
        smooth: false,
        width: 0.9 * fineness,
        color: { color: "#8a8f98", opacity: Math.min(0.75, Math.max(0.2, 9 / Math.sqrt(crowd))), inherit: false },
        arrows: { to: head, from: { ...head, enabled: false } },
      },
    });
    this.canvas = layer.querySelector("canvas");
  }

  paint(colours, radii, lit) {
    this.nodes.update(colours.map((background, id) => (
      { id, size: radii[id] * (this.outside[id] ? 0.88 : 1), opacity: lit && !lit[id] ? 0.12 : 1, color: { background, border: "#6b7280" } }
    )));
  }

  look(camera, width, height) {
    if (width !== this.width || height !== this.height) {
      Object.assign(this, { width, height });
      this.network.setSize(`${width}px`, `${height}px`);
    }
    this.network.moveTo({ position: { x: camera.x, y: camera.y }, scale: camera.scale });
  }

  destroy() {
    this.network.destroy();
  }
}
