// What Streamlit's elements call. A view outlives reruns, so that only what changed is redrawn.
import { Dashboard } from "../../core/output/view/dashboard/dashboard.js";
import { add, closeMenus } from "../../core/output/view/dom.js";
import { Maps } from "../../core/output/view/map/maps.js";
import { Server } from "./server.js";

const servers = new Map();
const views = new Map();

function serverFor(key) {
  if (!servers.has(key)) {
    servers.set(key, new Server());
  }
  return servers.get(key);
}

function dropViewsThatLeftThePage() {
  for (const [key, { root, view }] of views) {
    if (!root.isConnected) {
      view.destroy();
      views.delete(key);
    }
  }
}

function receivePart({ data }) {
  serverFor(data.key).receivePart(data);
  dropViewsThatLeftThePage();
  views.get(data.key)?.view.update();
}

function receiveState({ data, parentElement, setTriggerValue }) {
  const server = serverFor(data.key);
  server.receiveState(data, setTriggerValue);
  const known = views.get(data.key);
  if (known?.root.parentElement !== parentElement) {
    server.pending = {}; // what was asked on an earlier page will get no answer
  }
  if (known) {
    if (known.root.parentElement !== parentElement) {
      parentElement.append(known.root);
    }
  } else {
    const root = add(parentElement, "div", { className: "spillover" });
    const View = data.isDashboard ? Dashboard : Maps;
    root.view = new View(root, server);
    views.set(data.key, { root, view: root.view });
  }
  dropViewsThatLeftThePage();
  views.get(data.key)?.view.update();
}

/** Take over from the queue that elements fill if they arrive before this code. */
export function start() {
  const waiting = window.spilloverQueue ?? [];
  if (!Array.isArray(waiting)) {
    return;
  }
  const push = (component) => ("text" in component.data ? receivePart(component) : receiveState(component));
  window.spilloverQueue = { push };
  document.addEventListener("pointerdown", (event) => closeMenus(event.target));
  waiting.forEach(push);
}
