// scripts/generate/console.ts writes these from the browser folder.
export const APP_SCRIPT: string;
export const SIGN_IN_SCRIPT: string;
export const STYLE: string;
/** The source files that went into them, for the licence notices. */
export const CONSOLE_INPUTS: readonly string[];
