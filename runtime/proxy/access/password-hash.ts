import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** The PHC string format. The bounds on the costs keep a typing mistake from taking the device's memory. */
const HASH = /^\$scrypt\$ln=(1[0-7]),r=8,p=([1-9])\$([A-Za-z0-9+/]{22,88})\$([A-Za-z0-9+/]{43})$/;
const BLOCK_SIZE = 8;
const KEY_BYTES = 32;
const SALT_BYTES = 16;
/** 16 MiB and some 50 ms for each check, which a small device can afford. */
const LOG_COST = 14;

export const isPasswordHash = (text: string): boolean => HASH.test(text);

/** `password` is a byte string. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  const key = await derive(password, salt, LOG_COST, 1);
  return `$scrypt$ln=${LOG_COST},r=${BLOCK_SIZE},p=1$${unpadded(salt)}$${unpadded(key)}`;
}

export async function matchesHash(password: string, hash: string): Promise<boolean> {
  const fields = HASH.exec(hash);
  if (fields === null) return false;
  const [, logCost, parallelism, salt, key] = fields;
  const derived = await derive(password, Buffer.from(salt, 'base64'), Number(logCost), Number(parallelism));
  return timingSafeEqual(derived, Buffer.from(key, 'base64'));
}

function derive(password: string, salt: Buffer, logCost: number, parallelism: number): Promise<Buffer> {
  const cost = 2 ** logCost;
  const options = { N: cost, r: BLOCK_SIZE, p: parallelism, maxmem: 256 * BLOCK_SIZE * cost };
  return new Promise((resolve, reject) => {
    scrypt(Buffer.from(password, 'latin1'), salt, KEY_BYTES, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

function unpadded(bytes: Buffer): string {
  return bytes.toString('base64').replaceAll('=', '');
}
