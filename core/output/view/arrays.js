// Arrays as core/output/maps/encoding.py packs them.

const ARRAY_TYPES = {
  u1: Uint8Array,
  i1: Int8Array,
  u4: Uint32Array,
  i4: Int32Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** Return the typed array that a packed one stands for. */
export function unpack({ type, data }) {
  const text = atob(data);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    bytes[index] = text.charCodeAt(index);
  }
  return new ARRAY_TYPES[type](bytes.buffer);
}

/** Replace every packed array within some data, and return the data. */
export function unpackAll(data) {
  if (data === null || typeof data !== "object") {
    return data;
  }
  if (data.type in ARRAY_TYPES && typeof data.data === "string") {
    return unpack(data);
  }
  if (typeof data[0] !== "string") {
    for (const key of Object.keys(data)) {
      data[key] = unpackAll(data[key]);
    }
  }
  return data;
}

/** Return 0, 1, 2 … up to a length. */
export function range(length) {
  return Array.from({ length }, (_, index) => index);
}
