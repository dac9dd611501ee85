// The tab's own storage, and the fragment of its address. The server sees neither unless this sends it.
const PARTS = ["network", "positions", "choices"];
const LINK = /^#\d+\./;

/** Return the fragment if it is a link's, and take it out of the address, so that a reload does not open it again. */
function takeFragment() {
  const { hash, pathname, search } = location;
  if (!LINK.test(hash)) {
    return "";
  }
  history.replaceState(history.state, "", pathname + search);
  return hash.slice(1);
}

function readParts(prefix) {
  try {
    const parts = Object.fromEntries(PARTS.map((name) => [name, sessionStorage.getItem(prefix + name) ?? ""]));
    return parts.choices ? parts : null;
  } catch {
    return null;
  }
}

/** Return whether the text was stored. If it was not, the other parts go too, as they are of no use alone. */
function writePart(prefix, name, text) {
  try {
    sessionStorage.removeItem(prefix + name);
    if (text) {
      sessionStorage.setItem(prefix + name, text);
    }
    return true;
  } catch {
    if (text) {
      for (const part of PARTS) {
        writePart(prefix, part, "");
      }
    }
    return !text;
  }
}

/** Tell a new session what the tab holds. One that is not waiting hears only if there is something. */
function report({ prefix, session, isNew, isWaiting }, send) {
  // A host that frames the app may hand over the fragment only after the app has loaded.
  window.onhashchange = () => {
    const fragment = takeFragment();
    if (fragment) {
      send({ fragment });
    }
  };
  if (!isNew || window.spilloverReportedTo === session) {
    return;
  }
  window.spilloverReportedTo = session;
  const fragment = takeFragment();
  const parts = readParts(prefix);
  if (fragment || parts || isWaiting) {
    send({ fragment, parts });
  }
}

export default function ({ data, setTriggerValue }) {
  const send = (value) => setTriggerValue("report", value);
  if ("session" in data) {
    report(data, send);
  } else if (!writePart(data.prefix, data.name, data.text)) {
    send({ isRefused: true });
  }
}
