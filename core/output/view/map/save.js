// Save a picture that the server has drawn. A chart comes as a finished file, and a map as SVG.
import { add, addButton, addMenu, closeMenus } from "../dom.js";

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

/** Add the menu that offers both formats, and return it. */
export function addSaveMenu(parent, name, onChoose) {
  const panel = addMenu(parent, "Save", name);
  for (const [format, text] of Object.entries({ svg: "SVG, to edit or scale", png: "PNG, for print" })) {
    addButton(panel, text, text, () => {
      closeMenus();
      onChoose(format);
    });
  }
  return panel.parentElement;
}

export async function savePicture({ name, format, svg, base64 }) {
  if (base64) {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    download(new Blob([bytes]), `${name}.${format}`);
    return;
  }
  const blob = new Blob([svg], { type: "image/svg+xml" });
  download(format === "png" ? await rasterise(blob) : blob, `${name}.${format}`);
}
