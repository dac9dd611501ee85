// Where a saved page starts.
import { Dashboard } from "../view/dashboard/dashboard.js";
import { add, closeMenus, setText } from "../view/dom.js";
import { readBlock, StoredServer } from "./stored_server.js";

function holdHeights() {
  for (const part of document.querySelectorAll("h1, .top")) {
    part.style.removeProperty("--held-height");
    part.style.setProperty("--held-height", `${part.getBoundingClientRect().height}px`);
  }
}

async function openPage() {
  const stored = await readBlock("network");
  const root = document.querySelector(".spillover");
  const server = new StoredServer(stored, ({ headline, caveats }) => {
    setText(document.querySelector("h1"), headline);
    const list = document.querySelector(".caveats");
    list.replaceChildren();
    for (const textContent of caveats) {
      add(list, "p", { textContent });
    }
    root.view?.update();
  });
  await server.turnTo(stored.mu);
  root.replaceChildren();
  root.view = new Dashboard(root, server);
  if (stored.mus.length === 1) {
    root.view.slider.remove();
  }
  document.addEventListener("pointerdown", (event) => closeMenus(event.target));
  root.view.slider.slider.addEventListener("pointerdown", holdHeights);
}

openPage().catch((error) => {
  const advice = "This page could not be opened. It may have been cut short, or this browser may be too old for it.";
  setText(document.querySelector(".spillover"), advice);
  throw error;
});
