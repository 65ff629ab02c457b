/** Node's TLS module, which costs memory and so is loaded on first use. */
export const nodeTls = () => process.getBuiltinModule('node:tls');

/** What the proxy offers by ALPN, to either side. */
export const protocolsOffered = (http2: boolean): string[] => (http2 ? ['h2', 'http/1.1'] : ['http/1.1']);
