// Rules and HTTP heads are bytes. They are held as "byte strings": one character a byte, as Buffer's latin1 gives.

const NOT_ASCII = /[^\0-\x7f]/;
const WINDOWS_1252_FROM_0X80 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** A byte string as people should see it: UTF-8 where that is valid, else Windows-1252. */
export function displayText(byteString: string): string {
  if (!NOT_ASCII.test(byteString)) return byteString;
  try {
    const bytes = Uint8Array.from(byteString, (byte) => byte.charCodeAt(0));
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return byteString.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252_FROM_0X80[byte.charCodeAt(0) - 0x80]);
  }
}

/** The UTF-8 bytes of ordinary text. */
export function toByteString(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}

/** Like `toLowerCase`, but leaves bytes above 127 alone, as Privoxy does. */
export function lowerAscii(byteString: string): string {
  if (!NOT_ASCII.test(byteString)) return byteString.toLowerCase();
  return byteString.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
