import { builtInAction } from '../../../model/actions/action-names.ts';
import type { HostLintRule } from '../rule.ts';

export const actionAsPattern: HostLintRule = {
  code: 'action-as-pattern',
  severity: 'warning',
  summary: 'An action stands outside the braces of a header. It is read as a host, and can never match.',
  example: { 'user.action': '{+block{Unwanted.}}\n+handle-as-image\nads.example.com\n' },
  check(host, pattern) {
    const [firstWord] = host.text.split(/[\s{}]/, 1);
    if (host.text !== '}' && !builtInAction(firstWord)) return undefined;
    return {
      range: pattern,
      message: 'this has no effect: outside the braces of a header, it is read as the name of a host',
      hint: 'move it into the header; a line that ends in "\\" goes on in the next',
    };
  },
};
