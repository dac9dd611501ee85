// The smallest discs of a crowd, written straight into the canvas's pixels. A call for each would be far slower.
import { DIMMED, isInView } from "./discs.js";

// Below this radius, a square of the same area looks the same as a disc.
const SPECK_RADIUS = 1.3;

/** Paint the specks among clients that come smallest first, on an empty canvas. Return the clients that are left. */
export function paintSpecks(pen, spots, smallestFirst, { paint, lit }) {
  const firstDisc = smallestFirst.findIndex((client) => spots.radii[client] >= SPECK_RADIUS);
  const count = firstDisc < 0 ? smallestFirst.length : firstDisc;
  if (!count) {
    return smallestFirst;
  }
  const image = pen.createImageData(pen.canvas.width, pen.canvas.height);
  const colours = paint.palette.map((colour) => Number.parseInt(colour.slice(1), 16));
  const ratio = devicePixelRatio;
  for (let index = 0; index < count; index++) {
    const client = smallestFirst[index];
    if (isInView(spots, client)) {
      const half = 0.89 * spots.radii[client] * ratio;
      const opacity = !lit || lit[client] ? 1 : DIMMED;
      blendSquare(image, spots.x[client] * ratio, spots.y[client] * ratio, half, colours[paint.codes[client]], opacity);
    }
  }
  pen.putImageData(image, 0, 0);
  return smallestFirst.slice(count);
}

/** Lay a square over the pixels, each as far as the square covers it. */
function blendSquare({ data, width, height }, x, y, half, colour, opacity) {
  const bottom = Math.min(height, y + half);
  const right = Math.min(width, x + half);
  for (let row = Math.max(0, Math.floor(y - half)); row < bottom; row++) {
    const rowCover = opacity * (Math.min(row + 1, bottom) - Math.max(row, y - half));
    for (let column = Math.max(0, Math.floor(x - half)); column < right; column++) {
      const cover = rowCover * (Math.min(column + 1, right) - Math.max(column, x - half));
      const at = 4 * (row * width + column);
      const alpha = cover + (data[at + 3] / 255) * (1 - cover);
      const share = cover / alpha;
      data[at] += ((colour >> 16) - data[at]) * share;
      data[at + 1] += (((colour >> 8) & 255) - data[at + 1]) * share;
      data[at + 2] += ((colour & 255) - data[at + 2]) * share;
      data[at + 3] = 255 * alpha;
    }
  }
}
