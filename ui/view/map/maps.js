// One or two maps of a scene. They share a camera, a selection, and the client that is pointed at.
import { range, unpack } from "../arrays.js";
import { add, clamp, themeOf } from "../dom.js";
import { isInView } from "./discs.js";
import { NetworkMap } from "./network_map.js";
import { savePicture } from "./save.js";
import { contactsOf } from "./ties.js";
import { WHOLE_SCENE } from "./viewport.js";

export class Maps {
  all = [];
  /** The contacts of the selected client and of the one that is pointed at, or null. */
  selected = null;
  pointed = null;

  /** `onChange` is called after the user has selected or pointed at a client. */
  constructor(root, server, onChange = () => this.update()) {
    this.server = server;
    this.onChange = onChange;
    this.row = add(root, "div", { className: "maps" });
    // The text's colour changes with the theme, and a canvas does not follow by itself.
    this.row.ontransitionend = (event) => {
      if (event.target === this.row) {
        this.knownTheme = null;
        this.redrawTops();
      }
    };
    this.onKey = (event) => event.key === "Escape" && this.escape();
    document.addEventListener("keydown", this.onKey);
  }

  get theme() {
    this.knownTheme ??= themeOf(this.row);
    return this.knownTheme;
  }

  /** Show what the server has sent, with some paints in place of the picture's. Return whether there is anything. */
  update(paints = []) {
    const scene = this.server.part("scene");
    const picture = this.server.part("picture");
    if (scene && picture) {
      this.setScene(scene, picture);
      this.setPicture(picture);
      this.setLit(this.server.state.lit);
    }
    if (!this.picture) {
      return false;
    }
    this.setSelected(scene === this.scene ? this.server.setting("selected") : -1);
    for (const map of this.all) {
      const paint = (scene === this.scene && paints[map.index]) || this.picture.paints[map.index];
      if (paint !== map.paint) {
        map.setPaint(paint);
      }
    }
    this.saveIfAsked();
    return true;
  }

  setScene(scene, { paints, radii }) {
    if (scene === this.scene && paints.length === this.all.length) {
      return;
    }
    for (const map of this.all) {
      map.destroy();
    }
    Object.assign(this, { scene, picture: null, selected: null, pointed: null, camera: WHOLE_SCENE });
    this.all = paints.map((_, index) => new NetworkMap(this, index, radii));
  }

  setPicture(picture) {
    const before = this.picture;
    this.picture = picture;
    const { radii } = picture;
    if (picture === before || before?.radii.every((radius, client) => radius === radii[client])) {
      return;
    }
    this.smallestFirst = range(radii.length).sort((one, other) => radii[one] - radii[other]);
    for (const map of this.all) {
      map.paint = null;
      map.spots = null;
      map.setRadii(radii);
    }
  }

  setLit(packed) {
    if (packed?.data === this.litText) {
      return;
    }
    this.litText = packed?.data;
    this.lit = packed ? unpack(packed) : null;
    this.row.classList.toggle("is-filtered", Boolean(this.lit?.includes(0)));
    for (const map of this.all) {
      map.names = null;
      map.paint = null;
    }
  }

  setSelected(client) {
    if (client === (this.selected?.client ?? -1)) {
      return;
    }
    this.selected = client < 0 ? null : contactsOf(this.scene, client);
    for (const map of this.all) {
      map.names = null;
    }
    this.redrawTops();
    const { spots } = this.all[0];
    if (client >= 0 && spots && !isInView(spots, client)) {
      this.look({ ...this.camera, x: this.scene.x[client], y: this.scene.y[client] });
    }
  }

  saveIfAsked() {
    const file = this.server.part("file");
    if (file && !file.isSaved) {
      file.isSaved = true;
      savePicture(file);
    }
  }

  /** Select a client, or with −1 none. Where a page has no use for a selection, a tap shows the client's figures. */
  select(client) {
    const { isSelectable, hasSelection } = this.server.state;
    if (client < 0 && isSelectable && !hasSelection && !this.selected) {
      return;
    }
    if (isSelectable) {
      this.server.send({ selected: client });
      this.onChange();
    } else {
      const { tooltip, spots } = this.all[0];
      this.point(client, tooltip, { x: spots.x[client], y: spots.y[client] });
    }
  }

  /** Light a client's ties in every map, or with −1 none. A tooltip that is given goes near `place`. */
  point(client, tooltip, place) {
    if (client === (this.pointed?.client ?? -1)) {
      return;
    }
    this.pointed = client < 0 ? null : contactsOf(this.scene, client);
    this.row.classList.toggle("is-pointing", client >= 0);
    if (this.pointed) {
      tooltip?.show(this.scene, this.picture, this.pointed, place);
    } else {
      tooltip?.hide();
    }
    this.redrawTops();
    this.onPoint?.();
  }

  redrawTops() {
    for (const map of this.all.filter((each) => each.paint)) {
      map.drawTop();
    }
  }

  /** Move every map's camera, but for the map that is already there. */
  look(camera, leader = null) {
    this.camera = camera;
    for (const map of this.all.filter((each) => each !== leader && each.viewport.fit)) {
      map.viewport.camera = camera;
    }
  }

  /** Zoom around the selected client, or else the middle. */
  zoom(factor) {
    const camera = { ...this.camera, zoom: clamp(this.camera.zoom * factor, 0.5, 10 * this.scene.visScale) };
    if (this.selected && factor > 1) {
      camera.x = this.scene.x[this.selected.client];
      camera.y = this.scene.y[this.selected.client];
    }
    this.look(camera);
  }

  escape() {
    this.all.find((map) => map.isFull)?.fillWindow(false);
  }

  destroy() {
    document.removeEventListener("keydown", this.onKey);
    for (const map of this.all) {
      map.destroy();
    }
  }
}
