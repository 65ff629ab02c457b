/** The flags of `privet-proxy` that concern the fetching of bundles. `privet run` accepts them, and does not use them. */
export const BUNDLE_FLAGS = ['public-key', 'allow-unsigned', 'poll', 'state-dir', 'bundle-header'] as const;
