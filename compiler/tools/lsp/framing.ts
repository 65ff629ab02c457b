import { Transform } from 'node:stream';

const HEADER = /content-length:[ \t]*(\d{1,9})[ \t]*\r\n(?:(?!content-length:)[\w-]+:[^\r\n]*\r\n)*\r\n/i;
const MAX_HEADER_BYTES = 1024;

/**
 * Passes on the messages that have a valid header, and drops whatever lies between them. After one bad header the
 * protocol library would never read another message.
 */
export function skipBadFrames(): Transform {
  let unread = '';
  let bodyLeft = 0;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      unread += chunk.toString('latin1');
      while (unread !== '') {
        if (bodyLeft === 0) {
          const header = HEADER.exec(unread);
          if (!header) break;
          bodyLeft = Number(header[1]);
          unread = unread.slice(header.index + header[0].length);
          if (bodyLeft > 0) this.push(`Content-Length: ${bodyLeft}\r\n\r\n`);
        }
        const part = unread.slice(0, bodyLeft);
        if (part !== '') this.push(part, 'latin1');
        bodyLeft -= part.length;
        unread = unread.slice(part.length);
      }
      unread = unread.slice(-MAX_HEADER_BYTES);
      done();
    },
  });
}
