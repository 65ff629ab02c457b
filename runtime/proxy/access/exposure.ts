import { type Endpoint, formatEndpoint, isLoopback } from '../../base/endpoint.ts';

/** The warning for a proxy that other machines can reach. `guarded` means that it has access rules or a password. */
export function exposureWarning(listening: readonly Endpoint[], guarded: boolean): string | undefined {
  const exposed = listening.find(({ host }) => !isLoopback(host));
  if (exposed === undefined || guarded) return undefined;
  const advice = 'add permit-access lines to the config, or use --auth-file';
  return `Anyone who can reach ${formatEndpoint(exposed)} can use this proxy: ${advice}`;
}
