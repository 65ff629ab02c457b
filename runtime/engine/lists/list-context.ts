import type { Plan, Sections } from '../format/format.ts';
import type { Settings } from '../settings/settings.ts';
import type { ListContext } from './browser-request.ts';
import { PublicSuffixes } from './public-suffixes.ts';

export function listContextOf(sections: Sections, plan: Plan, settings: Settings): ListContext {
  return {
    suffixes: new PublicSuffixes(sections.suffixes),
    legacy: plan.listSemantics === undefined,
    dnsTunnels: settings.connectPolicy === 'dns',
  };
}
