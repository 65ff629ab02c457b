import { createUrlMatcher } from '../engine/patterns/url-matcher.ts';
import type { ForwardRule } from '../engine/settings/settings.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import { parseForwardOverride, type Route } from '../message/route.ts';
import type { KeyedRoute, Origin } from '../message/streams.ts';
import type { Target } from '../message/target.ts';
import type { Exchange } from './exchange/exchange.ts';

const keyed = (route: Route): KeyedRoute => ({ ...route, key: JSON.stringify(route) });
const DIRECT = keyed({});

/** Chooses the way to a server: `forward-override`, else the last matching `forward*` line, else direct. */
export class Router {
  private readonly rules: readonly { matches: (target: Target) => boolean; route: KeyedRoute }[];
  /** Holds no more than the parameters in one ruleset. */
  private readonly overrides = new Map<string, KeyedRoute>();

  constructor(forwards: readonly ForwardRule[]) {
    this.rules = forwards
      .map(({ pattern, route }) => ({ matches: createUrlMatcher(pattern), route: keyed(route) }))
      .reverse();
  }

  /** Throws for an override that cannot be used, since no other route may stand in for it. */
  originOf({ target, matched, actions, client }: Exchange): Origin {
    // The CONNECT has decided for its own host. A request for another is judged by its own name.
    const isTunnelHost = matched.host.toLowerCase() === client.tunnel?.host.toLowerCase();
    const ignoresErrors = isTunnelHost ? client.ignoresCertificateErrors : actions.on['ignore-certificate-errors'];
    return { route: this.routeTo(target, actions.on['forward-override']), target, verify: !ignoresErrors };
  }

  private routeTo(target: Target, override: string | undefined): KeyedRoute {
    if (override !== undefined) return this.overrides.get(override) ?? this.parseOverride(override);
    for (const { matches, route } of this.rules) if (matches(target)) return route;
    return DIRECT;
  }

  private parseOverride(text: string): KeyedRoute {
    const result = parseForwardOverride(text);
    if ('fault' in result) throw new ExchangeError('forwarding-failed', `In forward-override, ${result.message}`);
    const route = keyed(result.route);
    this.overrides.set(text, route);
    return route;
  }
}
