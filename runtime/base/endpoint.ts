export interface Endpoint {
  /** A name, or an IP address without brackets. */
  readonly host: string;
  readonly port: number;
}

export const HIGHEST_PORT = 65535;

const HOST_AND_PORT = /^(?:\[([\w:.%-]+)\]|([\w.-]*))(?::([^:]*))?$/;

/** Splits `host`, `host:port` or `[v6]:port`. The host may be empty, and the port is not looked at. */
export function splitHostAndPort(text: string): { host: string; port: string | undefined } | undefined {
  const match = HOST_AND_PORT.exec(text);
  return match ? { host: match[1] ?? match[2], port: match[3] } : undefined;
}

/** Reads `[HOST]:PORT`. An empty host means every interface, and port 0 any free port. */
export function parseListenAddress(text: string): Endpoint | undefined {
  const parts = splitHostAndPort(text);
  if (parts?.port === undefined || !/^\d+$/.test(parts.port) || Number(parts.port) > HIGHEST_PORT) return undefined;
  return { host: parts.host, port: Number(parts.port) };
}

export function formatEndpoint({ host, port }: Endpoint): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Whether a listener with this host takes connections on every interface. */
export function isEveryInterface(host: string): boolean {
  return host === '' || host === '0.0.0.0' || host === '::';
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost\.?|(?:::ffff:)?127(?:\.\d+){3}|[0:]+:0*1)$/i.test(host);
}
