import { toByteString } from '../base/byte-string.ts';
import { headerValue } from '../message/head.ts';
import type { DecisionInput } from './decide.ts';

type HeaderObject = Readonly<Record<string, string | readonly string[] | undefined>>;

/** Header lines, as byte strings, from the object that a program gave. */
export function headerLines(headers: HeaderObject): string[] {
  return Object.entries(headers).flatMap(([name, value = []]) =>
    [value].flat().map((each) => toByteString(`${name}: ${each}`)),
  );
}

/** A request that a program described by its headers. Only taggers need them as lines, so those are made on demand. */
export class GivenHeaders implements DecisionInput {
  readonly method: string | undefined;
  private readonly values: HeaderObject;
  private readonly names: readonly string[];

  constructor(values: HeaderObject, method: string | undefined) {
    this.method = method;
    this.values = values;
    this.names = Object.keys(values);
  }

  get headers(): readonly string[] {
    return headerLines(this.values);
  }

  findHeader(wanted: string): string | undefined {
    for (const name of this.names) {
      if (name !== wanted && (name.length !== wanted.length || toByteString(name).toLowerCase() !== wanted)) continue;
      const value = this.values[name];
      const first = Array.isArray(value) ? value[0] : value;
      if (first === undefined) continue;
      const text = toByteString(String(first));
      return text.charCodeAt(0) === 0x20 ? headerValue(`:${text}`) : text;
    }
    return undefined;
  }
}
