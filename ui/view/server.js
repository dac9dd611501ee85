// One view's line to the server.
//
// Large data comes in parts, each in a Streamlit element of its own, so that an unchanged part is not sent again and a
// slow one need not hold up the rest. The view's own element says which version of each part belongs to it.
import { unpackAll } from "../../core/output/view/arrays.js";

export class Server {
  /** A saved page has a stand-in, which cannot edit, filter or draw a picture. */
  isLive = true;
  muStep = 0.01;
  parts = new Map();
  state = null;
  // What the user changed that the server has not yet answered. It is sent again with each further change, as
  // Streamlit drops a message when a newer one overtakes it.
  pending = {};
  lastSerial = 0;

  receivePart({ name, version, text }) {
    if (this.parts.get(name)?.version !== version) {
      this.parts.set(name, { version, data: unpackAll(JSON.parse(text)) });
    }
  }

  receiveState(state, setTriggerValue) {
    this.state = state;
    this.setTriggerValue = setTriggerValue;
    if (state.serial >= this.lastSerial) {
      this.pending = {};
    }
  }

  /** Return a part, or nothing while the version that the state names is still on its way. */
  part(name) {
    const part = this.parts.get(name);
    return part && part.version === this.state?.versions[name] ? part.data : undefined;
  }

  /** Return a setting as the user last left it. */
  setting(name) {
    return name in this.pending ? this.pending[name] : this.state.settings[name];
  }

  /** Send an edit or the like. Unlike a setting, each counts, and so they queue. */
  command(command, changes = {}) {
    this.lastCommand = Math.max(Date.now(), (this.lastCommand ?? 0) + 1);
    this.send({ ...changes, commands: [...(this.pending.commands ?? []), { ...command, serial: this.lastCommand }] });
  }

  send(changes) {
    this.lastSerial = Math.max(Date.now(), this.lastSerial + 1, this.state.serial + 1);
    this.pending = { ...this.pending, ...changes };
    this.setTriggerValue("request", { serial: this.lastSerial, changes: this.pending });
  }
}
