// Clients as discs. `spots` holds each client's x, y and radius on a canvas, and the canvas's width and height.

const OUTLINE = "rgba(110, 116, 128, 0.85)";
export const DIMMED = 0.13;
const TOUCH_REACH = 7;

/** Return where a camera shows each client. */
export function project(scene, radii, camera, { width, height, fit }) {
  const scale = fit * camera.zoom;
  const growth = fit * camera.zoom ** scene.discGrowth;
  return {
    width,
    height,
    scale,
    x: scene.x.map((x) => (x - camera.x) * scale + width / 2),
    y: scene.y.map((y) => (y - camera.y) * scale + height / 2),
    radii: radii.map((radius) => radius * growth),
  };
}

export function isInView(spots, client, margin = 0) {
  const x = spots.x[client];
  const y = spots.y[client];
  return x > -margin && y > -margin && x < spots.width + margin && y < spots.height + margin;
}

/** Return the client at a place or close to it, or −1. Of several, the larger wins, as it lies on top. */
export function clientAt(spots, { x, y }) {
  let nearest = -1;
  let least = TOUCH_REACH;
  for (let client = 0; client < spots.x.length; client++) {
    const across = spots.x[client] - x;
    const down = spots.y[client] - y;
    const fromRim = Math.sqrt(across * across + down * down) - spots.radii[client];
    if (fromRim < least) {
      nearest = client;
      least = fromRim;
    }
  }
  return nearest;
}

/** Paint clients in the order given. Firms that are not customers are squares, and unlit clients are faint. */
export function paintDiscs(pen, spots, clients, { paint, outside, lit }) {
  pen.strokeStyle = OUTLINE;
  pen.lineWidth = 0.7;
  let code = -1;
  for (const client of clients) {
    const radius = spots.radii[client];
    if (!isInView(spots, client, radius)) {
      continue;
    }
    if (paint.codes[client] !== code) {
      code = paint.codes[client];
      pen.fillStyle = paint.palette[code];
    }
    if (lit) {
      pen.globalAlpha = lit[client] ? 1 : DIMMED;
    }
    paintDisc(pen, spots.x[client], spots.y[client], radius, outside[client]);
  }
  pen.globalAlpha = 1;
}

function paintDisc(pen, x, y, radius, isSquare) {
  pen.beginPath();
  if (isSquare) {
    const half = radius / Math.SQRT2;
    pen.rect(x - half, y - half, 2 * half, 2 * half);
  } else {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  pen.fill();
  if (radius > 2.5) {
    pen.stroke();
  }
}

/** Draw a ring around a client. */
export function ringDisc(pen, spots, client, theme) {
  pen.beginPath();
  pen.arc(spots.x[client], spots.y[client], Math.max(spots.radii[client], 2) + 2.5, 0, 2 * Math.PI);
  pen.strokeStyle = theme.background;
  pen.lineWidth = 4;
  pen.stroke();
  pen.strokeStyle = theme.text;
  pen.lineWidth = 2;
  pen.stroke();
}
