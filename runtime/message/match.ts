/** A rule that applied. Its text is ready to be shown. */
export interface Match {
  readonly file: string;
  readonly line: number;
  readonly pattern: string;
}
