import { zlib } from '../../base/node-zlib.ts';
import { PACKED_MODULES } from './modules.generated.js';
import { SOURCE_URL } from './page-protocol.ts';

type Module = readonly [name: string, code: string, imports: readonly number[]];

/** A file of browser/, by its name, and the arguments for its default export. */
export type Call = readonly [module: string, ...parameters: unknown[]];

let modules: readonly Module[] | undefined;

/** Data in ASCII, and without a `<` that could end a script element. */
function literal(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^ -;=-~]/g, escaped);
}

/** One script that makes these calls, with just the modules that they need. A call that throws stops no other. */
export function linkScript(calls: readonly Call[]): string {
  modules ??= JSON.parse(zlib().inflateSync(Buffer.from(PACKED_MODULES, 'base64')).toString()) as Module[];
  const all = modules;
  const definitions = new Map<number, string>();
  const define = (number: number): void => {
    if (definitions.has(number)) return;
    const [, code, imports] = all[number];
    imports.forEach(define);
    definitions.set(number, `$$[${number}]=${code};`);
  };
  const statements = calls.map(([name, ...parameters]) => {
    const number = all.findIndex(([other]) => other === name);
    // A later compiler may know scriptlets that this release does not.
    if (number < 0) return '';
    define(number);
    return `c(${number},${literal(parameters)});`;
  });
  const call = 'c=(n,a)=>{try{$$[n].default(...a)}catch(e){}}';
  const body = `"use strict";const $$=[],${call};${[...definitions.values(), ...statements].join('')}`;
  return `(()=>{${body}})()\n//# sourceURL=${SOURCE_URL}`;
}
