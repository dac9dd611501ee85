// One or two panels on one layout. A view outlives reruns, so only colours change when a slider moves.
const views = new Set();
const LARGEST_FIT = 5;

class View {
  constructor(host, data, panelCount) {
    Object.assign(this, { host, source: data.scene, structure: JSON.parse(spilloverScenes.get(data.scene)), height: data.height });
    this.root = element("div", "net", host);
    const row = element("div", "net-panels", this.root);
    this.hint = element("div", "net-hint", this.root);
    this.panels = [];
    while (this.panels.length < panelCount) this.panels.push(new Panel(this, row));
    this.observer = new ResizeObserver(() => this.style && (this.moved ? this.draw() : this.fit()));
    this.observer.observe(row);
  }

  update(data, style, report) {
    const { clients, renderer, outside } = this.structure;
    Object.assign(this, { style, report, clickable: data.clickable, selected: clients.indexOf(data.selected) });
    this.largestFirst = clients.map((_, client) => client).sort((a, b) => style.radii[b] - style.radii[a]);
    if (data.style !== this.styleSource) this.panels.forEach((panel, index) => panel.restyle(style.panels[index]));
    this.styleSource = data.style;
    this.hint.textContent = [
      outside.includes(1) ? "Discs are customers, and squares are outside suppliers." : "",
      `Size: ${style.sizeTitle}.`,
      renderer === "pyvis" ? "An arrow points to the client that is protected." : "",
      matchMedia("(hover: none), (max-width: 640px)").matches
        ? `Tap a client for ${data.clickable ? "the reasons" : "figures"}. + and − zoom.`
        : `Hover for figures${data.clickable ? ", click for the reasons" : ""}, drag to move, Ctrl + scroll to zoom.`,
    ].join(" ");
    if (this.moved) this.draw();
    else this.fit();
    this.root.dataset.updates = Number(this.root.dataset.updates ?? 0) + 1;
  }

  theme() {
    const look = getComputedStyle(this.root);
    return { text: look.color, font: look.fontFamily, background: look.getPropertyValue("--st-background-color") };
  }

  fit() {
    const panel = this.panels[0];
    const extent = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [1e9, -1e9]);
    const [[left, right], [top, bottom]] = [extent(this.structure.x), extent(this.structure.y)];
    panel.measure();
    const scale = Math.min((panel.width - 30) / (right - left + 30), (panel.height - 36) / (bottom - top + 30));
    this.camera = { x: (left + right) / 2, y: (top + bottom) / 2, scale: Math.max(0.01, Math.min(scale, LARGEST_FIT)) };
    this.moved = false;
    this.draw();
  }

  pan(across, down) {
    this.camera.x -= across / this.camera.scale;
    this.camera.y -= down / this.camera.scale;
    this.moved = true;
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  // Keeps the point at (across, down) from the panel's centre where it is.
  zoom(factor, across = 0, down = 0) {
    this.pan(-across, -down);
    this.camera.scale = Math.max(0.01, Math.min(this.camera.scale * factor, 12));
    this.pan(across, down);
  }

  draw() {
    this.frame = null;
    for (const panel of this.panels) {
      panel.measure();
      if (panel.width) panel.draw();
    }
  }

  click(client) {
    if (this.clickable) this.report("click", this.structure.clients[client]);
  }

  destroy() {
    this.observer.disconnect();
    for (const panel of this.panels) panel.painter.destroy();
    this.root.remove();
    views.delete(this);
  }
}

function show({ parentElement, data, setTriggerValue }) {
  const style = JSON.parse(data.style);
  for (const old of views) {
    const outdated = old.source !== data.scene || old.panels.length !== style.panels.length || old.height !== data.height;
    if (!old.root.isConnected || (old.host === parentElement && outdated)) old.destroy();
  }
  const view = [...views].find((old) => old.host === parentElement) ?? new View(parentElement, data, style.panels.length);
  views.add(view);
  view.update(data, style, setTriggerValue);
}
