import { callBack, globals } from '../support/page-globals.ts';

export default function fingerprint2(): void {
  const hash = Array.from({ length: 32 }, () => ((Math.random() * 16) | 0).toString(16)).join('');
  const later = (parameters: unknown[], ...results: unknown[]): void => {
    const callback = parameters.find((each) => typeof each === 'function');
    setTimeout(() => callBack(callback, ...results), 1);
  };
  class Fingerprint2 {
    static get = (...parameters: unknown[]): void => later(parameters, []);
    static getV18 = (...parameters: unknown[]): void => later(parameters, hash, []);
    static getPromise = (): Promise<unknown[]> => Promise.resolve([]);
    static x64hash128 = (): string => hash;

    get(...parameters: unknown[]): void {
      later(parameters, hash, []);
    }
  }
  globals.Fingerprint2 = Fingerprint2;
}
