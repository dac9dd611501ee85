// Save a picture that the server has drawn, as it is or as a PNG.
import { add } from "../dom.js";

// Four times a map's 568 pixels is 300 dots an inch at 19 cm.
const PNG_SCALE = 4;

function download(blob, name) {
  const link = add(document.body, "a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  link.remove();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function rasterise(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(svg);
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob({ type: "image/png" });
}

export async function savePicture({ name, format, svg }) {
  const blob = new Blob([svg], { type: "image/svg+xml" });
  download(format === "png" ? await rasterise(blob) : blob, `${name}.${format}`);
}
