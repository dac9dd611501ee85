// The tab's own storage, and the fragment of its address. The server sees neither unless this sends it.
const PARTS = ["network", "positions", "choices"];
const LINK = /^#\d+\./;
const REMEMBER_MS = 250;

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

function isFramedByAnotherSite() {
  try {
    return !top.location.href;
  } catch {
    return true;
  }
}

/**
 * Return whether this frame is on its way back to the address that it had before a reload.
 * A reload of another site's page puts the frame back at its `src`, without the page and the settings.
 */
function returnsToLastAddress(prefix) {
  if (window.spilloverIsReturning === undefined && isFramedByAnotherSite()) {
    window.spilloverIsReturning = false;
    const key = `${prefix}frame`;
    const start = performance.getEntriesByType("navigation")[0]?.name;
    try {
      const earlier = JSON.parse(sessionStorage.getItem(key)) ?? {};
      if (start === earlier.src && start !== earlier.last) {
        window.spilloverIsReturning = true;
        location.replace(earlier.last);
      } else {
        const src = start === earlier.last ? earlier.src : start;
        const remember = () => sessionStorage.setItem(key, JSON.stringify({ src, last: location.href }));
        addEventListener("pagehide", remember);
        setInterval(remember, REMEMBER_MS); // a frame is not always told that it is closing
      }
    } catch {
      return false; // the browser allows this frame no storage
    }
  }
  return window.spilloverIsReturning;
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
  if (!isNew || window.spilloverReportedTo === session || returnsToLastAddress(prefix)) {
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
