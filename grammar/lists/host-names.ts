import { BlockList, isIP, isIPv6 } from 'node:net';
import { domainToASCII } from 'node:url';
import { displayText } from '../source/display-text.ts';

export const MAX_NAME_LENGTH = 253;
const ASCII_NAME = /^[a-z0-9_-]+(?:\.[a-z0-9_-]+)*$/;

export const isAsciiName = (name: string): boolean => name.length <= MAX_NAME_LENGTH && ASCII_NAME.test(name);

/** A name as requests carry it: in lower case and punycode, without a final dot. `undefined` if it is no host name. */
export function asciiHostName(written: string): string | undefined {
  if (written.length > 4 * MAX_NAME_LENGTH) return undefined;
  if (isAsciiName(written)) return written;
  if (/[^\w.\x80-\xff-]/.test(written)) return undefined;
  const ascii = /[\x80-\xff]/.test(written) ? domainToASCII(displayText(written)) : written.toLowerCase();
  const name = ascii.replace(/\.$/, '');
  return isAsciiName(name) ? name : undefined;
}

export const isAddress = (text: string): boolean => text === '0' || isIP(text) !== 0;

const SINKS = new BlockList();
SINKS.addSubnet('0.0.0.0', 8, 'ipv4');
SINKS.addSubnet('127.0.0.0', 8, 'ipv4');
SINKS.addAddress('255.255.255.255', 'ipv4');
SINKS.addSubnet('::', 127, 'ipv6');

/** Whether a list blocks a name by giving it this address. */
export function isSink(address: string): boolean {
  if (address === '0.0.0.0' || address === '127.0.0.1' || address === '0') return true;
  return isIP(address) !== 0 && SINKS.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}
