// Only a device that inspects needs these: reach this folder through `import()` of this file, or for its types.
export { Http2ClientConnection } from './client-connection.ts';
export { fitsHttp2 } from './headers.ts';
export { Http2ServerSession } from './server-session.ts';
