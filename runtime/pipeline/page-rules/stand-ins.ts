import type { StandInName } from '../../engine/page-rules/stand-in-names.ts';
import { linkScript } from './linker.ts';

const TRANSPARENT: Partial<Record<StandInName, string>> = {
  '1x1.gif': 'R0lGODlhAQABAIAAAAAAAAAAACH5BAEAAAAALAAAAAABAAEAAAICRAEAOw==',
  '2x2.png': 'iVBORw0KGgoAAAANSUhEUgAAAAIAAAACCAQAAADYv8WvAAAAC0lEQVR42mNggAEAAAoAAewkA7kAAAAASUVORK5CYII=',
  '3x2.png': 'iVBORw0KGgoAAAANSUhEUgAAAAMAAAACCAQAAAA3fa6RAAAAC0lEQVR42mNgQAYAAA4AATo1BFYAAAAASUVORK5CYII=',
  '32x32.png':
    'iVBORw0KGgoAAAANSUhEUgAAACAAAAAgCAQAAADZc7J/AAAAGElEQVR42mNgGAWjYBSMglEwCkbBKEAFAAggAAFO0dv3AAAAAElFTkSuQmCC',
};

/** One black H.264 frame of 16 by 16 pixels, shown for a second. */
const BLACK_VIDEO =
  'AAAAIGZ0eXBpc29tAAACAGlzb21pc28yYXZjMW1wNDEAAALqbW9vdgAAAGxtdmhkAAAAAAAAAAAAAAAAAAAD6AAAA+gAAQAAAQAAAAAAAAAAAAAA' +
  'AAEAAAAAAAAAAAAAAAAAAAABAAAAAAAAAAAAAAAAAABAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAgAAAjl0cmFrAAAAXHRraGQAAAAD' +
  'AAAAAAAAAAAAAAABAAAAAAAAA+gAAAAAAAAAAAAAAAAAAAAAAAEAAAAAAAAAAAAAAAAAAAABAAAAAAAAAAAAAAAAAABAAAAAABAAAAAQAAAAAAAk' +
  'ZWR0cwAAABxlbHN0AAAAAAAAAAEAAAPoAAAAAAABAAAAAAGxbWRpYQAAACBtZGhkAAAAAAAAAAAAAAAAAABAAAAAQABVxAAAAAAALWhkbHIAAAAA' +
  'AAAAAHZpZGUAAAAAAAAAAAAAAABWaWRlb0hhbmRsZXIAAAABXG1pbmYAAAAUdm1oZAAAAAEAAAAAAAAAAAAAACRkaW5mAAAAHGRyZWYAAAAAAAAA' +
  'AQAAAAx1cmwgAAAAAQAAARxzdGJsAAAAuHN0c2QAAAAAAAAAAQAAAKhhdmMxAAAAAAAAAAEAAAAAAAAAAAAAAAAAAAAAABAAEABIAAAASAAAAAAA' +
  'AAABDExhdmMgbGlieDI2NAAAAAAAAAAAAAAAAAAAAAAAAAAAGP//AAAALmF2Y0MBQsAK/+EAFmdCwArZHsBEAAADAAQAAAMACDxImSABAAVoy4PL' +
  'IAAAABBwYXNwAAAAAQAAAAEAAAAUYnRydAAAAAAAAACQAAAAkAAAABhzdHRzAAAAAAAAAAEAAAABAABAAAAAABxzdHNjAAAAAAAAAAEAAAABAAAA' +
  'AQAAAAEAAAAUc3RzegAAAAAAAAASAAAAAQAAABRzdGNvAAAAAAAAAAEAAAMaAAAAPXVkdGEAAAA1bWV0YQAAAAAAAAAhaGRscgAAAAAAAAAAbWRp' +
  'cmFwcGwAAAAAAAAAAAAAAAAIaWxzdAAAAAhmcmVlAAAAGm1kYXQAAAAOZYiEBX///w9FAAFC34A=';

/** MPEG-1 Layer III, mono, at 44.1 kHz and 32 kbit/s. A frame of zeros is 26 ms of silence. */
const SILENT_FRAME = '\xff\xfb\x10\xc0'.padEnd(104, '\0');

const TEXTS: Partial<Record<StandInName, string>> = {
  'noop.js': '',
  'noop.json': '{}',
  'noop.html': '<!doctype html>',
  'noop-0.1s.mp3': SILENT_FRAME.repeat(4),
  'noop-vast2.xml': '<VAST version="2.0"></VAST>',
  'noop-vast3.xml': '<VAST version="3.0"></VAST>',
  'noop-vast4.xml': '<VAST version="4.0"></VAST>',
  'noop-vmap1.xml': '<vmap:VMAP xmlns:vmap="http://www.iab.net/videosuite/vmap" version="1.0"></vmap:VMAP>',
};

const TYPES: Readonly<Record<string, string>> = {
  css: 'text/css',
  gif: 'image/gif',
  html: 'text/html',
  js: 'text/javascript',
  json: 'application/json',
  mp3: 'audio/mpeg',
  mp4: 'video/mp4',
  png: 'image/png',
  xml: 'text/xml',
};

export const standInType = (name: StandInName): string => TYPES[name.slice(name.lastIndexOf('.') + 1)] ?? 'text/plain';

/** A byte string. */
export function standInBody(name: StandInName): string {
  const base64 = name === 'noop-1s.mp4' ? BLACK_VIDEO : TRANSPARENT[name];
  if (base64 !== undefined) return atob(base64);
  return TEXTS[name] ?? (name.endsWith('.js') ? linkScript([[name.slice(0, -'.js'.length)]]) : '');
}
