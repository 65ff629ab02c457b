/** Pairs of lowest and highest port, laid end to end. */
export type Ports = readonly number[];

const HIGHEST_PORT = 65535;

/** As C's `atoi`: the leading digits count, and none mean 0. */
const leadingNumber = (text: string): number => Math.min(Number.parseInt(text, 10) || 0, HIGHEST_PORT + 1);

/** Reads `81,90-92,8000-` as Privoxy does, which never finds fault with it. */
export function parsePorts(text: string): Ports {
  return text.split(',').flatMap((item) => {
    const dash = item.indexOf('-');
    if (dash < 0) return [leadingNumber(item), leadingNumber(item)];
    return [leadingNumber(item.slice(0, dash)), leadingNumber(item.slice(dash + 1)) || HIGHEST_PORT];
  });
}

export function hasPort(ports: Ports, port: number): boolean {
  for (let at = 0; at < ports.length; at += 2) if (ports[at] <= port && port <= ports[at + 1]) return true;
  return false;
}
