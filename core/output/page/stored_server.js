// What stands in for the server in a saved page. It hands out the figures that core stored for each step of μ.
import { unpackAll } from "../view/arrays.js";
import { formatAmount } from "../view/format.js";
import { indexOf } from "../view/map/ids.js";

/** Return the data in one of the page's blocks, which hold gzipped JSON in base64. */
export async function readBlock(id) {
  const { bytes } = unpackAll({ bytes: { type: "u1", data: document.getElementById(id).textContent } });
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return unpackAll(await new Response(stream).json());
}

export class StoredServer {
  isLive = false;
  muStep = 0.1;
  pending = {};
  frames = new Map();
  state = { isSelectable: true, hasSelection: false, savedCharts: [], versions: {}, settings: {} };

  /** `onFrame` is called when the figures of another μ are ready. */
  constructor({ scene, curve, mus, everyFrame, selected }, onFrame) {
    Object.assign(this, { scene, curve, mus, everyFrame, onFrame });
    this.state.settings.selected = selected;
  }

  part(name) {
    return { scene: this.scene, curve: this.curve, picture: this.frame?.picture, card: this.card }[name];
  }

  setting(name) {
    return this.state.settings[name];
  }

  send(changes) {
    if ("client" in changes) {
      this.select(indexOf(this.scene, changes.client));
    }
    if ("mu" in changes) {
      this.turnTo(this.nearest(changes.mu));
    }
  }

  /** Return the stored μ that is nearest. None is the same as 0, unless the ties run both ways. */
  nearest(wanted) {
    if (wanted === null && this.mus.includes(null)) {
      return null;
    }
    const distance = (mu) => (mu === null && this.scene.isUndirected ? Infinity : Math.abs(mu - wanted));
    return this.mus.reduce((best, mu) => (distance(mu) < distance(best) ? mu : best));
  }

  async turnTo(mu) {
    this.state.settings.mu = mu;
    if (!this.frames.has(mu)) {
      this.frames.set(mu, this.readFrame(mu));
    }
    const frame = await this.frames.get(mu);
    if (mu === this.state.settings.mu) {
      this.frame = frame;
      this.state.texts = frame.texts;
      this.select(this.state.settings.selected);
      this.onFrame(frame);
    }
  }

  async readFrame(mu) {
    const frame = await readBlock(`frame-${this.mus.indexOf(mu)}`);
    Object.assign(frame.picture, this.everyFrame);
    return frame;
  }

  select(client) {
    this.state.settings.selected = client;
    this.state.hasSelection = client >= 0;
    this.card = client < 0 ? undefined : { name: this.scene.labels[client], ...this.reasonsFor(client) };
  }

  /** A client without full reasons has a sentence that it shares with others, and its figures from the table. */
  reasonsFor(client) {
    const { reasons, picture } = this.frame;
    const known = picture.facts.filter(({ values }) => Number.isFinite(values[client]));
    return (
      reasons.full[client] ?? {
        summary: reasons.sentences[reasons.codes[client]],
        figures: known.map(({ title, values, unit }) => [title, formatAmount(values[client], unit), ""]),
        notes: [reasons.note],
      }
    );
  }
}
