/** A PROXY header of version 2. `command` and `protocol` are its 13th and 14th bytes. */
export function proxyHeaderV2(command: number, protocol: number, block: readonly number[]) {
  const fixed = [...Buffer.from('\r\n\r\n\0\r\nQUIT\n'), command, protocol, block.length >> 8, block.length & 255];
  return Buffer.from([...fixed, ...block]);
}
