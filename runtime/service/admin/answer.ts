/** A response of the admin port. Without a `Content-Type` it is plain text. */
export interface Answer {
  readonly status: number;
  readonly body: string;
  readonly headers?: Readonly<Record<string, string>>;
}

export function jsonAnswer(value: unknown): Answer {
  return { status: 200, body: `${JSON.stringify(value)}\n`, headers: { 'Content-Type': 'application/json' } };
}

export const UNAUTHORIZED: Answer = {
  status: 401,
  body: 'Send the admin token, PRIVET_ADMIN_TOKEN, as "Authorization: Bearer TOKEN".\n',
  headers: { 'WWW-Authenticate': 'Bearer' },
};
