import { setItem } from '../support/storage.ts';

export default (key?: string, value?: string): void => setItem(localStorage, key, value);
