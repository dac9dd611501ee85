// Streamlit adds a history entry whenever the query changes. The app rewrites the query on every page, so Back would
// never get past it. A change that keeps the path therefore replaces the entry, and Back leads to the previous page.
export default function () {
  if (history.pushState !== History.prototype.pushState) {
    return;
  }
  history.pushState = (state, unused, url) => {
    const samePage = new URL(url, location.href).pathname === location.pathname;
    History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, unused, url);
  };
}
