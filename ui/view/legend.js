// Legends, on the page and in a saved picture. Every text is set as text, never as HTML.
function element(tag, className, parent, text) {
  const made = Object.assign(document.createElement(tag), { className });
  if (text !== undefined) made.textContent = text;
  parent?.append(made);
  return made;
}

function resize(canvas, width, height) {
  const [wide, high] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
}

function fillLegend(holder, paint) {
  holder.replaceChildren();
  if (paint.gradient) {
    const stops = paint.legend.map(([, colour]) => colour).join(", ");
    element("div", "net-bar", holder).style.background = `linear-gradient(to right, ${stops})`;
    const ticks = element("div", "net-ticks", holder);
    for (const [text] of paint.legend) element("span", "", ticks, text);
    return;
  }
  const swatches = element("div", "net-swatches", holder);
  for (const [text, colour] of paint.legend) {
    const swatch = element("span", "net-swatch", swatches);
    element("i", "", swatch).style.background = colour;
    swatch.append(text);
  }
}

function savePicture(layers, paint, theme) {
  const [width, height, side, ratio] = [layers[1].clientWidth, layers[1].clientHeight, 220, devicePixelRatio];
  const canvas = element("canvas", "");
  resize(canvas, width + side, height + 36);
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.fillStyle = theme.background;
  pen.fillRect(0, 0, width + side, height + 36);
  for (const layer of layers) pen.drawImage(layer, 0, 36, width, height);
  pen.fillStyle = theme.text;
  pen.font = `600 15px ${theme.font}`;
  pen.fillText(paint.title, 12, 24);
  pen.font = `13px ${theme.font}`;
  paint.legend.forEach(([text, colour], row) => {
    pen.fillStyle = colour;
    pen.fillRect(width + 8, 50 + 22 * row, 14, 14);
    pen.fillStyle = theme.text;
    pen.fillText(text, width + 30, 62 + 22 * row, side - 36);
  });
  Object.assign(element("a", ""), { download: "network.png", href: canvas.toDataURL() }).click();
}
