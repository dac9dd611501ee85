// A client's id stays the same from scene to scene, and its number in the scene does not.

export function idOf(scene, client) {
  return (scene.ids ?? scene.labels)[client];
}

/** Return a client's number in a scene, or −1 if it is not there. */
export function indexOf(scene, id) {
  scene.byId ??= new Map((scene.ids ?? scene.labels).map((each, client) => [each, client]));
  return scene.byId.get(id) ?? -1;
}
