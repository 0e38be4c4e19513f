// From the data that Python sends to what the other modules take.

import { Art } from "levelgraph/tiles.js";

async function imageAt(src) {
  const image = new Image();
  await new Promise((onload, onerror) => Object.assign(image, { onload, onerror, src }));
  return image;
}

/** A game with its built-in looks as `art`, and the images of its maps' own sprites as `sheets`. */
export async function loadGame(game) {
  const sheets = await Promise.all(game.sheets.map(imageAt));
  return { ...game, sheets, art: new Art(game.atlas, await imageAt(game.atlas.image)) };
}

async function inflate(holder) {
  const bytes = Uint8Array.from(atob(holder.packed), (char) => char.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  delete holder.packed;
  Object.assign(holder, await new Response(stream).json());
}

/** Each object in `data` that has a `packed` part gains the keys that are compressed in it. */
export function unpack(data) {
  const holders = (value) => {
    if (!value || typeof value !== "object") return [];
    return value.packed ? [value] : Object.values(value).flatMap(holders);
  };
  return Promise.all(holders(data).map(inflate));
}
