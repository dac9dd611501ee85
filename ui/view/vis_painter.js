// Lays pyvis's nodes, edges and arrows out with vis-network. That is slow, so colours go on top and are quick to change.
// A second panel has the same ties, and copies them from its leader.
class VisPainter {
  constructor(layer, structure, leader) {
    Object.assign(this, { layer, structure, leader });
    const count = structure.x.length;
    this.fineness = count < 10 ? 0.35 : count < 40 ? 0.6 : 1; // a small network is drawn enlarged
  }

  // An arrow ends at its node's rim, so the nodes are resized once a client has outgrown its own.
  paint(colours, radii, lit) {
    Object.assign(this, { colours, radii, lit });
    this.order = radii.map((_, client) => client).sort((a, b) => radii[a] - radii[b]);
    if (this.leader) {
      this.canvas ??= this.copyOfLeader();
      return;
    }
    if (this.sizes?.every((size, id) => Math.abs(size - radii[id]) < 2 * this.fineness)) return;
    this.sizes = radii;
    if (this.nodes) this.nodes.update(radii.map((size, id) => ({ id, size })));
    else this.build();
  }

  build() {
    const { nodes, edges, physics } = this.structure.vis;
    const head = { scaleFactor: 0.4 * this.fineness };
    const opacity = Math.min(0.75, Math.max(0.18, 8 / Math.sqrt(edges.length || 1)));
    this.nodes = new vis.DataSet(nodes.map((node) => ({ ...node, size: this.sizes[node.id] })));
    this.network = new vis.Network(this.layer, { nodes: this.nodes, edges }, {
      physics,
      autoResize: false,
      layout: { improvedLayout: false },
      interaction: { dragNodes: false, dragView: false, zoomView: false, selectable: false },
      nodes: { borderWidth: 0, color: "rgba(0,0,0,0)" },
      edges: {
        smooth: false,
        width: 0.9 * this.fineness,
        color: { color: "#8a8f98", opacity, inherit: false },
        arrows: { to: head, from: { ...head, enabled: false } },
      },
    });
    this.canvas = this.layer.querySelector("canvas");
    this.canvas.parentElement.removeAttribute("tabindex");
  }

  copyOfLeader() {
    const copy = element("canvas", "", this.layer);
    copy.style.cssText = "display: block; width: 100%; height: 100%";
    this.leader.network.on("afterDrawing", ({ canvas }) => {
      copy.width = canvas.width; // which also clears it
      copy.height = canvas.height;
      if (canvas.width && canvas.height) copy.getContext("2d").drawImage(canvas, 0, 0);
    });
    return copy;
  }

  look(camera, width, height) {
    if (this.leader) return;
    const seen = JSON.stringify([camera, width, height]);
    if (seen === this.seen) return;
    if (width !== this.width || height !== this.height) this.network.setSize(`${width}px`, `${height}px`);
    Object.assign(this, { seen, width, height });
    this.network.moveTo({ position: { x: camera.x, y: camera.y }, scale: camera.scale });
  }

  // Hubs lie on top. On a tiny client a border would hide the colour.
  colour(pen, project) {
    Object.assign(pen, { strokeStyle: "#6b7280", lineWidth: 0.7 });
    for (const client of this.order) {
      const { x, y, radius } = project(client);
      pen.beginPath();
      if (this.structure.outside[client]) pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else pen.arc(x, y, radius, 0, 2 * Math.PI);
      Object.assign(pen, { fillStyle: this.colours[client], globalAlpha: this.lit && !this.lit[client] ? 0.12 : 1 }).fill();
      if (radius > 3.5) pen.stroke();
    }
    pen.globalAlpha = 1;
  }

  destroy() {
    this.network?.destroy();
  }
}
