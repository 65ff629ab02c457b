import { isIP } from 'node:net';
import { findHeader } from '../../message/head.ts';
import type { Client, Environment } from './exchange.ts';

const NONE: readonly string[] = [];
/** `isIP` allows an IPv6 zone of any length. */
const MAX_ADDRESS_LENGTH = 64;

/** The key under which a client's tags are kept. As in Privoxy 4.2, each listen address has its own. */
export function tagOwner(environment: Environment, client: Client, headers: readonly string[]): string {
  return `${taggedAddress(environment, client, headers)} ${client.listenAddress}`;
}

/** The IP address that identifies a client for its tags. */
export function taggedAddress({ ruleset }: Environment, client: Client, headers: readonly string[]): string {
  const forwardedFor = ruleset.settings['trust-x-forwarded-for'] && findHeader(headers, 'x-forwarded-for');
  // The last address is the one that the nearest proxy added. The client may have made up the others.
  const last = forwardedFor ? forwardedFor.slice(forwardedFor.lastIndexOf(',') + 1).trim() : '';
  return last !== '' && last.length <= MAX_ADDRESS_LENGTH && isIP(last) !== 0 ? last : client.address;
}

/** The tags that a client has switched on, of those that the config still offers. */
export function clientTagNames(
  environment: Environment,
  client: Client,
  headers: readonly string[],
): readonly string[] {
  const offered = environment.ruleset.settings.clientTags;
  if (offered.length === 0) return NONE;
  return environment.state
    .tagsOf(tagOwner(environment, client, headers), environment.now())
    .map(({ tag }) => tag)
    .filter((tag) => offered.some(({ name }) => name === tag));
}
