import type { Endpoint } from '../../base/endpoint.ts';
import type { Route } from '../../message/route.ts';
import type { UrlPatternProgram } from '../patterns/url-matcher.ts';
import { DIRECTIVES, type DirectiveDefinition, type DirectivesLike, isValueDirective } from './directives.ts';

/** One setting for each plain directive, under its name. Paths are ordinary text, as written; the rest is byte strings. */
type DirectiveValues = Readonly<
  Record<DirectivesLike<{ kind: 'switch' }>, boolean> &
    Record<DirectivesLike<{ kind: 'number' }>, number> &
    Record<DirectivesLike<{ default: string }>, string> &
    Partial<Record<DirectivesLike<{ kind: 'text' | 'path' }>, string>>
>;

export interface ForwardRule {
  readonly pattern: UrlPatternProgram;
  readonly route: Route;
}

export interface AddressRange {
  /** An IP address without brackets, or a name, which the device must look up. */
  readonly host: string;
  /** How many leading bits must agree. All of them where it is absent, or more than the address has. */
  readonly bits?: number;
  readonly port?: number;
}

export interface AccessRule {
  readonly permit: boolean;
  readonly source: AddressRange;
  readonly destination?: AddressRange;
}

export interface ClientTag {
  readonly name: string;
  readonly description: string;
}

export interface TrustRule {
  /** `~pattern` allows, `+pattern` also trusts it as a referrer, and a bare pattern denies. */
  readonly kind: 'allow' | 'referrer' | 'deny';
  readonly pattern: UrlPatternProgram;
  /** The pattern as written, without its sign. */
  readonly text: string;
}

/** A line of the config, with any password masked. */
export interface WrittenDirective {
  readonly name: string;
  readonly value: string;
}

export const CONNECT_POLICIES = ['dns', 'cautious'] as const;

/** What the main config and the trust file say. Lists are in the order of the file. */
export interface Settings extends DirectiveValues {
  /** Never empty. An empty host means every interface. */
  readonly listenAddresses: readonly Endpoint[];
  readonly connectPolicy: (typeof CONNECT_POLICIES)[number];
  readonly maxClientConnections?: number;
  readonly accessRules: readonly AccessRule[];
  readonly forwards: readonly ForwardRule[];
  readonly clientTags: readonly ClientTag[];
  readonly clientHeaderOrder: readonly string[];
  /** Absent without a trust file. An empty list lets nothing through. */
  readonly trust?: readonly TrustRule[];
  readonly trustInfoUrls: readonly string[];
  /** The bits of `LOG_TOPICS`. */
  readonly debug: number;
  readonly written: readonly WrittenDirective[];
}

function valuesOf(property: 'default' | 'inOldBundles'): DirectiveValues {
  const entries = Object.entries<DirectiveDefinition>(DIRECTIVES).flatMap(([name, definition]) =>
    isValueDirective(definition) && property in definition ? [[name, definition[property]]] : [],
  );
  return Object.fromEntries(entries);
}

/** Completes the settings of a bundle that was compiled before some of them existed. */
export function withAddedSettings(stored: Settings): Settings {
  return { ...valuesOf('inOldBundles'), ...stored, connectPolicy: stored.connectPolicy ?? 'cautious' };
}

/** The settings of an empty config. */
export const DEFAULT_SETTINGS: Settings = {
  ...valuesOf('default'),
  listenAddresses: [{ host: '127.0.0.1', port: 8118 }],
  connectPolicy: 'dns',
  accessRules: [],
  forwards: [],
  clientTags: [],
  clientHeaderOrder: [],
  trustInfoUrls: [],
  debug: 0,
  written: [],
};
