import { decode } from '../format/decode.ts';
import { type Settings, withAddedSettings } from '../settings/settings.ts';
import { isSettings } from './validators.generated.js';

export const readSettings = (bytes: Uint8Array): Settings =>
  withAddedSettings(decode('settings section', bytes, isSettings));
