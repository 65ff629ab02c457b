import type { IncomingMessage } from 'node:http';
import { ApiError, BAD_REQUEST, TOO_LARGE } from './api-error.ts';

/** A JSON object from a request, whose fields are checked as they are read. */
export class Fields {
  private readonly values: Readonly<Record<string, unknown>>;

  constructor(value: unknown) {
    if (typeof value !== 'object' || value === null) throw new ApiError(BAD_REQUEST, 'A JSON object was expected.');
    this.values = value as Record<string, unknown>;
  }

  has(name: string): boolean {
    return this.values[name] !== undefined;
  }

  text(name: string): string {
    const value = this.values[name];
    if (typeof value !== 'string') throw new ApiError(BAD_REQUEST, `"${name}" must be a string.`);
    return value;
  }

  optionalText(name: string): string | undefined {
    return this.has(name) ? this.text(name) : undefined;
  }

  oneOf<Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const choice = choices.find((each) => each === this.values[name]);
    if (choice === undefined) throw new ApiError(BAD_REQUEST, `"${name}" must be one of ${choices.join(', ')}.`);
    return choice;
  }

  count(name: string): number {
    const value = this.values[name];
    if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
    throw new ApiError(BAD_REQUEST, `"${name}" must be a whole number.`);
  }

  flag(name: string): boolean {
    return this.values[name] === true;
  }

  object(name: string): Fields {
    return new Fields(this.values[name]);
  }
}

export async function readFields(request: IncomingMessage, limit: number): Promise<Fields> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of request) {
    length += chunk.length;
    // The rest is read and dropped, since a client that is still sending would miss the answer.
    if (length <= limit) chunks.push(chunk);
  }
  if (length > limit) throw new ApiError(TOO_LARGE, 'The text is too large for the console.');
  try {
    return new Fields(JSON.parse(Buffer.concat(chunks).toString() || '{}'));
  } catch {
    throw new ApiError(BAD_REQUEST, 'The body must be a JSON object.');
  }
}
