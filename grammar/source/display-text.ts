import { isUtf8 } from 'node:buffer';

/** A byte string as people should see it: UTF-8 where that is valid, else Windows-1252. */
export function displayText(byteString: string): string {
  if (!/[\x80-\xff]/.test(byteString)) return byteString;
  const bytes = Buffer.from(byteString, 'latin1');
  // Streaming avoids a shortcut in some Node releases that reads Windows-1252 as Latin-1.
  return isUtf8(bytes) ? bytes.toString() : new TextDecoder('windows-1252').decode(bytes, { stream: true });
}
