// The block structure of GIF89a. No pixel is decoded.
const SIGNATURE = /^GIF8[79]a$/;
const SCREEN_END = 13;
const SCREEN_FLAGS = 10;
const IMAGE_DESCRIPTOR = 10;
const IMAGE_FLAGS = 9;

const IMAGE = 0x2c;
const EXTENSION = 0x21;
const TRAILER = 0x3b;
const GRAPHIC_CONTROL = 0xf9;
/** Plain text, comment and application. The last of these makes an animation loop. */
const DROPPED_EXTENSIONS = [0x01, 0xfe, 0xff];

type Span = readonly [from: number, to: number];
const NOTHING: Span = [0, 0];

/** A GIF with only its first or last frame, or undefined if it cannot be read. */
export function deanimateGif(gif: Buffer, keep: 'first' | 'last'): Buffer | undefined {
  if (!SIGNATURE.test(gif.toString('latin1', 0, 6))) return undefined;
  const screenEnd = SCREEN_END + paletteSize(gif[SCREEN_FLAGS]);
  const frame = findFrame(gif, screenEnd, keep);
  if (!frame) return undefined;
  return Buffer.concat([gif.subarray(0, screenEnd), ...frame.map((span) => gif.subarray(...span)), Buffer.of(TRAILER)]);
}

/** The graphic control block and the image of the wanted frame. */
function findFrame(gif: Buffer, from: number, keep: 'first' | 'last'): readonly Span[] | undefined {
  let frame: readonly Span[] = [];
  let control = NOTHING;
  for (let at = from; at < gif.length; ) {
    if (gif[at] === TRAILER) return frame;
    const end = blockEnd(gif, at);
    if (end > gif.length) return undefined;
    if (gif[at] === IMAGE) {
      frame = [control, [at, end]];
      control = NOTHING;
      if (keep === 'first') return frame;
    } else if (gif[at + 1] === GRAPHIC_CONTROL) {
      control = [at, end];
    }
    at = end;
  }
  return undefined;
}

/** Past the end of the file if the block is unknown or cut short. */
function blockEnd(gif: Buffer, at: number): number {
  // An image's data starts with one byte for its code size.
  if (gif[at] === IMAGE) return dataEnd(gif, at + IMAGE_DESCRIPTOR + paletteSize(gif[at + IMAGE_FLAGS]) + 1);
  const label = gif[at + 1];
  const isKnown = gif[at] === EXTENSION && (label === GRAPHIC_CONTROL || DROPPED_EXTENSIONS.includes(label));
  return isKnown ? dataEnd(gif, at + 2) : Infinity;
}

/** Data comes in pieces that each start with their length, up to an empty one. */
function dataEnd(gif: Buffer, from: number): number {
  let at = from;
  while (at < gif.length && gif[at] !== 0) at += gif[at] + 1;
  return at + 1;
}

function paletteSize(flags: number): number {
  return flags & 0x80 ? 3 * (2 << (flags & 0x07)) : 0;
}
