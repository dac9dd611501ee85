// One map with its title, tools and legend. It has three layers: ties, discs, and on top names and what is lit.
import { add, addButton, clamp, clearedPen, pointerIn } from "../dom.js";
import { clientAt, paintDiscs, project, ringDisc } from "./discs.js";
import { fillLegend } from "./legend.js";
import { placeNames, writeNames } from "./names.js";
import { addSaveMenu } from "./save.js";
import { paintSpecks } from "./specks.js";
import { drawCrowdTies, drawLitTies } from "./ties.js";
import { Tooltip } from "./tooltip.js";
import { cameraForAll, isSameCamera, Viewport } from "./viewport.js";

export class NetworkMap {
  /** `maps` holds what the maps of a view share: the scene, the picture, the camera and the selection. */
  constructor(maps, index) {
    this.maps = maps;
    this.index = index;
    this.root = add(maps.row, "section", { className: "map" });
    this.header = add(this.root, "header");
    this.title = add(this.header, "div", { className: "title" });
    this.addTools();
    this.stage = add(this.root, "div", { className: "map-stage" });
    this.viewport = new Viewport(add(this.stage, "div", { className: "map-ties" }), maps.scene, {
      onDraw: (pen) => this.followViewport(pen),
      onClick: (place) => maps.editor?.isEditing || maps.select(clientAt(this.spots, place)),
    });
    this.viewport.frame.role = "img";
    this.discLayer = add(this.stage, "canvas", { className: "map-discs" });
    this.topLayer = add(this.stage, "canvas", { className: "map-top" });
    this.tooltip = new Tooltip(this.stage);
    this.legend = add(this.root, "div", { className: "legend" });
    this.listen();
  }

  addTools() {
    const { maps } = this;
    const tools = add(this.header, "div", { className: "tools" });
    addButton(tools, "+", "Zoom in", () => maps.zoom(1.6));
    addButton(tools, "−", "Zoom out", () => maps.zoom(1 / 1.6));
    addButton(tools, "Fit", "Fit the whole network", () => maps.look(cameraForAll(maps.scene)));
    if (maps.server.isLive) {
      addSaveMenu(tools, "Save this map", (format) => {
        maps.server.send({ save: { map: this.index, format, ...maps.camera } });
      });
    }
    this.fillButton = addButton(tools, "Enlarge", "Enlarge to fill the window", () => this.fillWindow(!this.isFull));
  }

  listen() {
    const { stage, maps } = this;
    stage.onpointermove = (event) => {
      if (event.pointerType === "mouse" && this.spots) {
        const place = pointerIn(stage, event);
        maps.point(event.buttons ? -1 : clientAt(this.spots, place), this.tooltip, place);
      }
    };
    stage.addEventListener("pointerdown", (event) => maps.editor?.gestures.begin(this, event), { capture: true });
    stage.onpointerleave = () => maps.point(-1, this.tooltip);
    // A plain wheel scrolls the page, unless the map fills the window.
    const keepFromVis = (event) => {
      if (!(event.ctrlKey || event.metaKey || this.isFull)) {
        event.stopPropagation();
      }
    };
    stage.addEventListener("wheel", keepFromVis, { capture: true, passive: true });
    this.resizeObserver = new ResizeObserver(() => this.resize());
    this.resizeObserver.observe(stage);
  }

  get isFull() {
    return this.root.classList.contains("is-full");
  }

  fillWindow(isFull) {
    this.root.classList.toggle("is-full", isFull);
    this.fillButton.textContent = isFull ? "Close" : "Enlarge";
    this.fillButton.title = isFull ? "Close the enlarged map" : "Enlarge to fill the window";
    this.fillButton.ariaLabel = this.fillButton.title;
  }

  resize() {
    const { clientWidth, clientHeight } = this.stage;
    const isSame = clientWidth === this.viewport.width && clientHeight === this.viewport.height;
    if (clientWidth && clientHeight && !isSame) {
      this.viewport.resize(clientWidth, clientHeight);
      this.viewport.camera = this.maps.camera;
    }
  }

  /** vis has redrawn, which may be because the user dragged or zoomed it. */
  followViewport(pen) {
    const { maps, viewport } = this;
    if (!viewport.fit || !this.paint) {
      return;
    }
    const { camera } = viewport;
    if (!isSameCamera(camera, maps.camera)) {
      maps.look(camera, this);
    }
    this.spots = project(maps.scene, maps.picture.radii, camera, viewport);
    if (!maps.scene.vis) {
      drawCrowdTies(pen, maps.scene, this.spots);
    }
    this.names = null;
    this.drawDiscs();
    this.drawTop();
    this.root.dataset.draws = Number(this.root.dataset.draws ?? 0) + 1;
  }

  setScene(radii) {
    Object.assign(this, { paint: null, spots: null, names: null });
    this.tooltip.hide();
    this.viewport.setScene(this.maps.scene, radii);
  }

  /** Return where a point of the scene is on the canvas. */
  onCanvas({ x, y }) {
    const { camera } = this.maps;
    const { scale, width, height } = this.spots;
    return { x: (x - camera.x) * scale + width / 2, y: (y - camera.y) * scale + height / 2 };
  }

  /** Return the point of the scene at a place on the canvas. */
  inScene({ x, y }) {
    const { camera } = this.maps;
    const { scale, width, height } = this.spots;
    return { x: camera.x + (x - width / 2) / scale, y: camera.y + (y - height / 2) / scale };
  }

  setRadii(radii) {
    this.viewport.setRadii(radii);
    if (this.viewport.fit) {
      this.viewport.camera = this.maps.camera;
    }
  }

  setPaint(paint) {
    this.paint = paint;
    if (!this.title.childElementCount) {
      this.title.textContent = paint.title;
    }
    this.viewport.frame.ariaLabel = `Map of the network by ${paint.title.toLowerCase()}`;
    const { captions, paints } = this.maps.picture;
    fillLegend(this.legend, paint, paints.length > 1 ? captions[this.index] : captions.join(" "));
    if (!this.spots && this.viewport.fit) {
      // A gesture may be under way, and cannot wait for vis's next redraw.
      this.spots = project(this.maps.scene, this.maps.picture.radii, this.maps.camera, this.viewport);
    }
    this.drawDiscs();
    // The top layer holds a disc's colour only where one is lit.
    if (!this.names || this.maps.selected || this.maps.pointed) {
      this.drawTop();
    }
  }

  drawDiscs() {
    const { spots, maps, paint } = this;
    if (spots) {
      const pen = clearedPen(this.discLayer, spots.width, spots.height);
      const look = { paint, outside: maps.scene.outside, lit: maps.lit };
      const larger = paintSpecks(pen, spots, maps.smallestFirst, look);
      paintDiscs(pen, spots, larger, look);
    }
  }

  drawTop() {
    const { spots, maps, paint } = this;
    if (!spots) {
      return;
    }
    const { scene, pointed, selected } = maps;
    const pen = clearedPen(this.topLayer, spots.width, spots.height);
    const theme = maps.theme;
    const contacts = pointed ?? selected;
    if (contacts) {
      drawLitTies(pen, spots, contacts, scene, theme);
      const clients = [...contacts.outgoing, ...contacts.incoming, contacts.client];
      paintDiscs(pen, spots, clients, { paint, outside: scene.outside });
      ringDisc(pen, spots, contacts.client, theme);
    }
    if (selected && pointed) {
      ringDisc(pen, spots, selected.client, theme);
    }
    const fontSize = clamp(11.5 * this.viewport.fit, 10, 15);
    pen.font = `${fontSize}px ${theme.font}`;
    const whom = { mostCentralFirst: maps.picture.mostCentralFirst, selected: selected?.client, lit: maps.lit };
    this.names ??= placeNames(pen, fontSize, scene, spots, whom);
    writeNames(pen, this.names, theme);
    maps.editor?.draw(pen, this);
  }

  destroy() {
    this.resizeObserver.disconnect();
    this.viewport.destroy();
    this.root.remove();
  }
}
