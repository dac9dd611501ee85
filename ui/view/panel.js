// One picture with its title, tools, names, tooltip and legend. Panels of a view share its camera.
function formatted(value, currency) {
  if (value === null) return "–";
  const size = Math.abs(value);
  const digits = size >= 1000 ? 0 : size >= 10 || (currency && size >= 1) ? 2 : 3;
  const text = size > 0 && size < 0.1 ? size.toPrecision(3) : size.toLocaleString("en", {
    minimumFractionDigits: Number.isInteger(value) && !currency ? 0 : digits, maximumFractionDigits: digits,
  });
  return (value < 0 ? "−" : "") + (/^\p{L}+$/u.test(currency) ? `${text} ${currency}` : currency + text);
}

class Panel {
  constructor(view, parent) {
    this.view = view;
    const root = element("div", "net-panel", parent);
    this.title = element("div", "net-title", root);
    this.stage = element("div", "net-stage", root);
    this.stage.style.height = `${view.height}px`;
    this.stage.panel = this;
    const Painter = view.structure.renderer === "webgl" ? WebGlPainter : VisPainter;
    this.painter = new Painter(element("div", "net-layer", this.stage), view.structure, view.panels[0]?.painter);
    this.overlay = element("canvas", "net-layer", this.stage);
    Object.assign(this.overlay, { role: "img", tabIndex: 0 });
    this.legend = element("div", "net-legend", root);
    this.tip = Object.assign(element("div", "net-tip", this.stage), { hidden: true });
    this.addTools();
    this.listen();
  }

  addTools() {
    const tools = (this.tools = element("div", "net-tools", this.stage));
    tools.onpointerdown = (event) => event.stopPropagation();
    const save = () => savePicture([this.painter.canvas, this.overlay], this.paint, this.view.theme());
    for (const [text, title, onclick] of [
      ["+", "Zoom in", () => this.view.zoom(1.5)],
      ["−", "Zoom out", () => this.view.zoom(1 / 1.5)],
      ["Fit", "Show everything", () => this.view.fit()],
      ["Save", "Save the picture", save],
    ]) Object.assign(element("button", "", tools, text), { title, ariaLabel: title, onclick });
  }

  listen() {
    const { stage, view } = this;
    const at = (event) => {
      const box = this.overlay.getBoundingClientRect();
      return { x: event.clientX - box.left, y: event.clientY - box.top };
    };
    stage.onpointerdown = (event) => {
      this.drag = { ...at(event), moved: false };
      stage.setPointerCapture(event.pointerId);
    };
    stage.onpointermove = (event) => {
      const { x, y } = at(event);
      if (!this.drag) return this.hover(this.clientAt(x, y));
      if (this.drag.moved || Math.hypot(x - this.drag.x, y - this.drag.y) > 4) {
        view.pan(x - this.drag.x, y - this.drag.y);
        this.drag = { x, y, moved: true };
      }
    };
    stage.onpointerup = (event) => {
      const { x, y } = at(event);
      const client = this.drag && !this.drag.moved ? this.clientAt(x, y) : -1;
      this.drag = null;
      this.hover(client);
      if (client >= 0) view.click(client);
    };
    this.overlay.onkeydown = (event) => {
      const way = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
      if (way) event.preventDefault(), view.pan(...way);
    };
    stage.onpointercancel = () => (this.drag = null);
    stage.onpointerleave = (event) => event.pointerType === "mouse" && this.hover(-1);
    stage.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a plain wheel scrolls the page
      event.preventDefault();
      const { x, y } = at(event);
      view.zoom(Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 150), x - this.width / 2, y - this.height / 2);
    }, { passive: false });
  }

  restyle(paint) {
    const { radii, lit } = this.view.style;
    this.paint = paint;
    this.title.textContent = paint.title;
    this.overlay.ariaLabel = `The network, coloured by ${paint.title}`;
    fillLegend(this.legend, paint);
    this.painter.paint(paint.codes.map((code) => paint.palette[code]), radii, lit);
    this.tip.hidden = true;
  }

  measure() {
    Object.assign(this, { width: this.stage.clientWidth, height: this.stage.clientHeight });
  }

  project(client) {
    const { camera, structure, style } = this.view;
    return {
      x: (structure.x[client] - camera.x) * camera.scale + this.width / 2,
      y: (structure.y[client] - camera.y) * camera.scale + this.height / 2,
      radius: style.radii[client] * camera.scale,
    };
  }

  clientAt(x, y) {
    let [nearest, least] = [-1, 6];
    this.view.structure.x.forEach((_, client) => {
      const spot = this.project(client);
      const distance = Math.hypot(spot.x - x, spot.y - y) - spot.radius;
      if (distance < least) [nearest, least] = [client, distance];
    });
    return nearest;
  }

  hover(client) {
    const { structure, style, clickable } = this.view;
    this.tip.hidden = client < 0;
    this.stage.style.cursor = client >= 0 && clickable ? "pointer" : "";
    if (client < 0) return;
    const lines = style.facts.map((fact) => `${fact.name}: ${formatted(fact.values[client], fact.currency)}`);
    if (structure.outside[client]) lines.unshift("Not a customer");
    if (!this.paint.gradient && this.paint.legend.length > 1) lines.push(this.paint.legend[this.paint.codes[client]]?.[0]);
    this.tip.replaceChildren(...[structure.labels[client], ...lines].map((line) => element("div", "", null, line)));
    const { x, y } = this.project(client);
    this.tip.style.left = `${Math.max(0, x + 14 + this.tip.offsetWidth > this.width ? x - 14 - this.tip.offsetWidth : x + 14)}px`;
    this.tip.style.top = `${Math.max(0, Math.min(y + 10, this.height - this.tip.offsetHeight))}px`;
  }

  draw() {
    this.painter.look(this.view.camera, this.width, this.height);
    resize(this.overlay, this.width, this.height);
    const pen = this.overlay.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    this.painter.colour?.(pen, (client) => this.project(client));
    const theme = this.view.theme();
    if (this.view.selected >= 0) {
      const { x, y, radius } = this.project(this.view.selected);
      pen.beginPath();
      pen.arc(x, y, radius + 4, 0, 2 * Math.PI);
      Object.assign(pen, { strokeStyle: theme.text, lineWidth: 2.5 }).stroke();
    }
    pen.font = `12px ${theme.font}`;
    const { offsetLeft, offsetTop, offsetWidth: width, offsetHeight: height } = this.tools;
    const tools = { x: offsetLeft + width / 2, y: offsetTop + height / 2, width, height };
    this.names = placeNames(pen, this.spotsInView(), this.width, this.height, tools);
    writeNames(pen, this.names, theme);
  }

  // The selected client, and then the largest first.
  spotsInView() {
    const { structure, style, selected, largestFirst } = this.view;
    const others = largestFirst.filter((client) => client !== selected && (!style.lit || style.lit[client]));
    return (selected >= 0 ? [selected, ...others] : others)
      .map((client) => ({ ...this.project(client), label: structure.labels[client], selected: client === selected }))
      .filter(({ x, y }) => x > 0 && x < this.width && y > 0 && y < this.height);
  }
}
