// Helpers that build elements. Every text is set as text, never as HTML.

/** Add an element to a parent and return it. */
export function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/** Add an SVG element to a parent and return it. */
export function addSvg(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  element.textContent = text;
  return parent.appendChild(element);
}

/** Set an element's text, and spare the browser a layout if it is the same. */
export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/** Add a button that shows a short text and has a longer name. */
export function addButton(parent, text, name, onclick) {
  return add(parent, "button", { type: "button", textContent: text, title: name, ariaLabel: name, onclick });
}

/** Add a button that opens a small panel, and return the panel. A click elsewhere closes it. */
export function addMenu(parent, text, name) {
  const menu = add(parent, "details", { className: "menu" });
  add(menu, "summary", { textContent: text, title: name, ariaLabel: name });
  return add(menu, "div", { className: "menu-panel" });
}

/** Close every menu but the one that an element is in. */
export function closeMenus(except = null) {
  for (const menu of document.querySelectorAll(".spillover .menu[open]")) {
    menu.open = menu.contains(except);
  }
}

/** Give a list its options, as [value, title] pairs under optional headings, and choose one. */
export function fillSelect(select, groups, chosen) {
  const signature = JSON.stringify(groups);
  if (select.signature !== signature) {
    select.signature = signature;
    select.replaceChildren();
    for (const [label, options] of groups) {
      const holder = label && options.length ? add(select, "optgroup", { label }) : select;
      for (const [value, textContent] of options) {
        add(holder, "option", { value, textContent });
      }
    }
  }
  if (select.value !== String(chosen)) {
    select.value = chosen;
  }
}

/** Clear a canvas, make it as sharp as the screen, and return its pen. */
export function clearedPen(canvas, width, height) {
  const pixelsAcross = Math.round(width * devicePixelRatio);
  const pixelsDown = Math.round(height * devicePixelRatio);
  if (canvas.width !== pixelsAcross || canvas.height !== pixelsDown) {
    canvas.width = pixelsAcross;
    canvas.height = pixelsDown;
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

/** Return where a pointer is within an element. */
export function pointerIn(element, event) {
  const box = element.getBoundingClientRect();
  return { x: event.clientX - box.left, y: event.clientY - box.top };
}

/** Return the page's present colours and font, for drawing on a canvas. */
export function themeOf(element) {
  const style = getComputedStyle(element);
  return { text: style.color, font: style.fontFamily, background: style.getPropertyValue("--st-background-color") };
}

export function clamp(value, lowest, highest) {
  return Math.min(Math.max(value, lowest), highest);
}
