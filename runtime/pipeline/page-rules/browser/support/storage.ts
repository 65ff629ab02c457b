import { isHarmless } from './harmless-values.ts';
import { matcher } from './patterns.ts';

export function setItem(storage: Storage, key = '', written = ''): void {
  if (!key) return;
  const value = written === 'emptyObj' ? '{}' : written === 'emptyArr' ? '[]' : written;
  if (value === '$remove$') {
    for (const name of Object.keys(storage).filter(matcher(key, true))) storage.removeItem(name);
  } else if (/^("?)(?:|undefined|null|\{\}|\[\])\1$/i.test(value) || isHarmless(value)) {
    storage.setItem(key, value);
  }
}
