// Which clients are named, and where. No name hides a disc, an arrowhead or another name.
// core/output/maps/names.py does the same for a saved picture.
import { clamp } from "../dom.js";
import { isInView } from "./discs.js";
import { arrowheadsOf } from "./ties.js";

const MAX_ALL_NAMED = 60;
const MAX_NAMES_WHEN_ZOOMED = 80;
const MAX_LETTERS = 24;
const WITH_LEADERS = 4;
// How far a name may stand from its disc. From LEADER_FROM on, a dotted line leads to it.
const REACHES = [0, 4, 9, 16, 26, 40, 60, 85, 115, 150, 190, 240];
const LEADER_FROM = 9;
// Among many clients, a long leader is a last resort: it is used only until there are so many names.
const FEWEST_NAMES = 3;
const SHORT_REACHES = 5;
// Sixteenths of a turn from the side that has room: that side, its opposite, and then the rest.
const TURNS = [0, 8, 4, 12, 2, 14, 6, 10, 1, 15, 7, 9, 3, 13, 5, 11];

const SHAPE = 1;
const NAME = 2;

/** Which pixels of a map are taken. */
class Occupancy {
  constructor(width, height) {
    this.width = Math.floor(width);
    this.height = Math.floor(height);
    this.cells = new Uint8Array(this.width * this.height);
  }

  markDisc(x, y, radius) {
    const lastRow = Math.min(this.height - 1, Math.floor(y + radius));
    for (let row = Math.max(0, Math.floor(y - radius)); row <= lastRow; row++) {
      const half = Math.sqrt(Math.max(0, radius ** 2 - (row + 0.5 - y) ** 2));
      const last = Math.min(this.width - 1, Math.floor(x + half));
      for (let column = Math.max(0, Math.floor(x - half)); column <= last; column++) {
        this.cells[row * this.width + column] = SHAPE;
      }
    }
  }

  /** Take a box if all of it is free and its leader crosses no name, and return whether it was taken. */
  take({ x, y, width, height, leader }) {
    const left = Math.round(x - width / 2);
    const right = Math.round(x + width / 2);
    const top = Math.round(y - height / 2);
    const bottom = Math.round(y + height / 2);
    if (left < 0 || top < 0 || right > this.width || bottom > this.height) {
      return false;
    }
    const rows = [];
    for (let row = top; row < bottom; row++) {
      const cells = this.cells.subarray(row * this.width + left, row * this.width + right);
      if (cells.some(Boolean)) {
        return false;
      }
      rows.push(cells);
    }
    const trail = leader ? this.cellsAlong(...leader) : [];
    if (trail.some((cell) => this.cells[cell] === NAME)) {
      return false;
    }
    for (const cell of trail) {
      this.cells[cell] = SHAPE;
    }
    for (const cells of rows) {
      cells.fill(NAME);
    }
    return true;
  }

  cellsAlong(from, to) {
    const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y));
    const between = (axis, step) => Math.floor(from[axis] + ((to[axis] - from[axis]) * step) / steps);
    return Array.from({ length: steps }, (_, step) => between("y", step) * this.width + between("x", step));
  }
}

function shortName(label) {
  const letters = [...label.trim().replace(/\s+/g, " ")];
  return letters.length <= MAX_LETTERS
    ? letters.join("")
    : `${letters
        .slice(0, MAX_LETTERS - 1)
        .join("")
        .trim()}…`;
}

function* placesAround(spots, client, side, size, reaches) {
  for (const reach of reaches) {
    for (const turn of TURNS) {
      const across = -side * Math.sin((turn * Math.PI) / 8);
      const down = side * Math.cos((turn * Math.PI) / 8);
      const at = (distance) => ({ x: spots.x[client] + across * distance, y: spots.y[client] + down * distance });
      const tip = at(spots.radii[client] + reach + 2);
      yield {
        ...size,
        x: tip.x + (clamp(2 * across, -1, 1) * size.width) / 2,
        y: tip.y + (clamp(2 * down, -1, 1) * size.height) / 2,
        leader: reach >= LEADER_FROM ? [at(spots.radii[client]), tip] : null,
      };
    }
  }
}

/** Return the clients to name, the most important first, each with whether a leader line may lead to it. */
function clientsToName(scene, inView, selected, enlargement) {
  const isFew = inView.length <= MAX_ALL_NAMED;
  const wanted = new Map();
  const want = (client, mayLead) => wanted.set(client, mayLead || wanted.get(client));
  for (const client of inView) {
    if (client === selected) {
      want(client, true);
    }
  }
  for (const client of inView) {
    if (scene.nameSides[client]) {
      want(client, true);
    }
  }
  const whenZoomed = Math.min(MAX_NAMES_WHEN_ZOOMED, WITH_LEADERS * enlargement ** 3);
  const count = isFew ? inView.length : Math.max(WITH_LEADERS, whenZoomed);
  for (const [rank, client] of inView.slice(0, count).entries()) {
    want(client, isFew || rank < WITH_LEADERS);
  }
  return wanted;
}

/** Return each name's text, box and leader line. The pen has the font, which is `fontSize` pixels high. */
export function placeNames(pen, fontSize, scene, spots, { mostCentralFirst, selected, lit }) {
  const occupancy = new Occupancy(spots.width, spots.height);
  for (let client = 0; client < spots.x.length; client++) {
    // What a filter has made faint may be written over.
    if (isInView(spots, client, spots.radii[client]) && (!lit || lit[client])) {
      occupancy.markDisc(spots.x[client], spots.y[client], spots.radii[client]);
    }
  }
  for (const { x, y, radius } of lit?.includes(0) ? [] : arrowheadsOf(scene, spots)) {
    occupancy.markDisc(x, y, radius);
  }
  const inView = mostCentralFirst.filter((client) => isInView(spots, client) && (!lit || lit[client]));
  const names = [];
  for (const [client, mayLead] of clientsToName(scene, inView, selected, spots.scale)) {
    const text = shortName(scene.labels[client]);
    const size = { width: pen.measureText(text).width + 3, height: fontSize };
    const mayBeLong = inView.length <= MAX_ALL_NAMED || names.length < FEWEST_NAMES;
    const leaderReaches = mayBeLong ? REACHES : REACHES.slice(0, SHORT_REACHES);
    const reaches = mayLead ? leaderReaches : REACHES.slice(0, 1);
    for (const place of placesAround(spots, client, scene.nameSides[client] || 1, size, reaches)) {
      if (occupancy.take(place)) {
        names.push({ ...place, text, client });
        break;
      }
    }
  }
  return names;
}

/** Write names with a halo. A leader is dotted and in the colour of text, which no tie is. */
export function writeNames(pen, names, theme) {
  pen.save();
  pen.strokeStyle = theme.text;
  pen.lineCap = "round";
  pen.lineWidth = 1.1;
  pen.setLineDash([0.1, 3]);
  for (const { leader } of names.filter((name) => name.leader)) {
    pen.beginPath();
    pen.moveTo(leader[0].x, leader[0].y);
    pen.lineTo(leader[1].x, leader[1].y);
    pen.stroke();
  }
  pen.setLineDash([]);
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.lineJoin = "round";
  pen.lineWidth = 3;
  pen.strokeStyle = theme.background;
  pen.fillStyle = theme.text;
  for (const { text, x, y } of names) {
    pen.strokeText(text, x, y + 0.5);
    pen.fillText(text, x, y + 0.5);
  }
  pen.restore();
}
