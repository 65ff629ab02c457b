import { createUrlMatcher } from '../engine/patterns/url-matcher.ts';
import type { ForwardRule } from '../engine/settings/settings.ts';
import { ExchangeError } from '../message/exchange-error.ts';
import { parseForwardOverride, type Route } from '../message/route.ts';
import type { Target } from '../message/target.ts';

export interface KeyedRoute extends Route {
  /** The same for equal routes, also across rulesets. */
  readonly key: string;
}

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
  routeTo(target: Target, override: string | undefined): KeyedRoute {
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
