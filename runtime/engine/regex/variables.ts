/** What a dynamic job may name, each with a `$` before it. Programs refer to them by their place in this list. */
export const VARIABLE_NAMES = ['url', 'path', 'host', 'origin', 'listen-address'] as const;

/** Byte strings. Only dynamic jobs and external filters read them. */
export type JobVariables = Readonly<Record<(typeof VARIABLE_NAMES)[number], string>>;

export const NO_VARIABLES: JobVariables = { url: '', path: '', host: '', origin: '', 'listen-address': '' };

export function variableAt(variables: JobVariables, index: number): string {
  return variables[VARIABLE_NAMES[index]] ?? '';
}

export const variableIndex = (name: string): number => (VARIABLE_NAMES as readonly string[]).indexOf(name);
