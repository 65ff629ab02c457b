import manifest from '../../package.json' with { type: 'json' };

/** The version of Privet. The build puts it into each program. */
export const VERSION: string = manifest.version;
