import type { ModelLintRule } from '../rule.ts';
import { actionsSections, switchesOn } from './actions-sections.ts';

export const imageWithoutBlocker: ModelLintRule = {
  code: 'image-without-blocker',
  severity: 'info',
  summary: '+handle-as-image needs +set-image-blocker too, and no section switches that on.',
  example: { 'user.action': '{+block{Banners.} +handle-as-image}\nads.example.com\n' },
  *check(model) {
    const sections = actionsSections(model);
    const first = sections.find((section) => switchesOn(section, 'handle-as-image'));
    if (!first || sections.some((section) => switchesOn(section, 'set-image-blocker'))) return;
    yield {
      source: first.file.source,
      range: first.node.header,
      message: 'a blocked image still gets the HTML page, since no section has +set-image-blocker',
      hint: 'add "{+set-image-blocker{blank}}" with the pattern "/"',
    };
  },
};
