/** Node's TLS module, which costs memory and so is loaded on first use. */
export const nodeTls = () => process.getBuiltinModule('node:tls');

/** The proxy speaks no HTTP/2, to either side. */
export const ALPN_PROTOCOLS = ['http/1.1'];
