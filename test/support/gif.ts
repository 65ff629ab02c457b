// The blocks of a GIF of one pixel, from which tests put files together.

/** The signature, the screen and a palette of black and white. */
export const GIF_START = Buffer.from('GIF89a\x01\0\x01\0\x80\0\0\0\0\0\xff\xff\xff', 'latin1');
export const GIF_LOOP = Buffer.from('\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0', 'latin1');
export const GIF_COMMENT = Buffer.from('\x21\xfe\x02hi\0', 'latin1');
export const GIF_END = Buffer.from(';');

export const gifControl = (delay: number) => Buffer.of(0x21, 0xf9, 4, 0, delay, 0, 0, 0);
export const gifImage = (colour: 0 | 1) => Buffer.of(0x2c, 0, 0, 0, 0, 1, 0, 1, 0, 0, 2, 2, colour ? 0x4c : 0x44, 1, 0);

export const ANIMATED_GIF = Buffer.concat([
  GIF_START,
  GIF_LOOP,
  gifControl(10),
  gifImage(0),
  GIF_COMMENT,
  gifControl(20),
  gifImage(1),
  GIF_END,
]);
