import { createHash } from 'node:crypto';

/** The source expression with which a Content-Security-Policy allows this inline script or style. */
export const hashSource = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
