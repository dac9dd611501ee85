// One or two maps of a scene. They share a camera, a selection, and the client that is pointed at.
import { range, unpack } from "../arrays.js";
import { add, clamp, themeOf } from "../dom.js";
import { isInView } from "./discs.js";
import { idOf, indexOf } from "./ids.js";
import { NetworkMap } from "./network_map.js";
import { savePicture } from "./save.js";
import { contactsOf } from "./ties.js";
import { cameraForAll } from "./viewport.js";

/** Return whether a scene is an edit of another, as a client that both have has not moved. */
function isSameMap(before, after) {
  return before.labels.some((_, client) => {
    const later = indexOf(after, idOf(before, client));
    return Math.hypot(after.x[later] - before.x[client], after.y[later] - before.y[client]) < 1e-3;
  });
}

export class Maps {
  all = [];
  /** The contacts of the selected client and of the one that is pointed at, or null. */
  selected = null;
  pointed = null;
  /** The editor, where the maps can be drawn on. */
  editor = null;
  /** The server's points of the clients that are shown elsewhere for now, by their numbers. */
  displaced = new Map();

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
    this.setSelected(this.selectedIn(scene));
    for (const map of this.all) {
      const paint = (scene === this.scene && paints[map.index]) || this.picture.paints[map.index];
      if (paint !== map.paint) {
        map.setPaint(paint);
      }
    }
    this.saveIfAsked();
    return true;
  }

  /** Return the selected client's number. While a newer scene is on its way, the selection stays. */
  selectedIn(scene) {
    const { pending, state } = this.server;
    if ("client" in pending) {
      return indexOf(this.scene, pending.client);
    }
    return scene === this.scene ? state.settings.selected : (this.selected?.client ?? -1);
  }

  /** The maps and their camera stay through an edit. Another network, or another layout, gets new ones. */
  setScene(scene, { paints, radii }) {
    if (scene === this.scene && paints.length === this.all.length) {
      return;
    }
    const isEdit = paints.length === this.all.length && isSameMap(this.scene, scene);
    Object.assign(this, { scene, picture: null, selected: null, pointed: null, displaced: new Map() });
    this.row.classList.remove("is-pointing");
    if (paints.length !== this.all.length) {
      for (const map of this.all) {
        map.destroy();
      }
      this.all = paints.map((_, index) => new NetworkMap(this, index));
    }
    if (!isEdit) {
      this.camera = cameraForAll(scene);
    }
    for (const map of this.all) {
      map.setScene(radii);
    }
  }

  /** Show some clients at other points than the scene's, by id, and all others at their own. */
  displace(points) {
    const { scene } = this;
    const wanted = new Map(this.displaced);
    for (const [id, point] of points) {
      const client = indexOf(scene, id);
      if (client >= 0) {
        this.displaced.set(client, this.displaced.get(client) ?? { x: scene.x[client], y: scene.y[client] });
        wanted.set(client, point);
      }
    }
    const isElsewhere = ([client, { x, y }]) => Math.hypot(scene.x[client] - x, scene.y[client] - y) > 1e-3;
    const moved = [...wanted].filter(isElsewhere);
    for (const [client, { x, y }] of moved) {
      scene.x[client] = x;
      scene.y[client] = y;
    }
    for (const map of moved.length ? this.all : []) {
      map.viewport.follow(moved.map(([client]) => client));
    }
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
      this.server.send({ client: idOf(this.scene, client) ?? "" });
      Object.assign(this.editor ?? {}, { group: [], tie: null });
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
