interface PseudoClass {
  readonly takes: 'nothing' | 'selectors' | 'nth' | 'keyword';
  /** It is in Selectors Level 3. */
  readonly portable: boolean;
}

const group = (takes: PseudoClass['takes'], portable: boolean, names: string): [string, PseudoClass][] =>
  names.split(/\s+/).map((name) => [name, { takes, portable }]);

export const PSEUDO_CLASSES: ReadonlyMap<string, PseudoClass> = new Map([
  ...group(
    'nothing',
    true,
    `active checked disabled empty enabled first-child first-of-type focus hover last-child last-of-type link only-child
    only-of-type root target visited`,
  ),
  ...group(
    'nothing',
    false,
    `any-link autofill default defined focus-visible focus-within fullscreen in-range indeterminate invalid modal open
    optional out-of-range paused picture-in-picture placeholder-shown playing popover-open read-only read-write required
    scope user-invalid user-valid valid`,
  ),
  ...group('nth', true, 'nth-child nth-last-child nth-last-of-type nth-of-type'),
  ...group('selectors', false, 'has is not where'),
  ...group('keyword', false, 'dir lang'),
]);

export const PSEUDO_ELEMENTS: ReadonlySet<string> = new Set(
  'after backdrop before cue file-selector-button first-letter first-line marker placeholder selection'.split(' '),
);
