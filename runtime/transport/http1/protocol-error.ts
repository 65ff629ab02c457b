/** A message that cannot be read, or whose end is in doubt. Nothing more may be read from its connection. */
export class ProtocolError extends Error {}

export class HeadTooLargeError extends ProtocolError {}
