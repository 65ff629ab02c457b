import { getSystemErrorMap } from 'node:util';

/** Why something failed, in a few words and without a stack: "no such file or directory". */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno, code } = error as NodeJS.ErrnoException;
  // The system's words are "illegal operation on a directory".
  if (code === 'EISDIR') return 'it is a folder';
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || error.message;
}
