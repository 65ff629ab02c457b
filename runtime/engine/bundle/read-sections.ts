import { BundleError } from '../format/bundle-error.ts';
import { damaged, decode } from '../format/decode.ts';
import {
  aligned,
  HEADER_BYTES,
  MANIFEST_LENGTH_OFFSET,
  type Manifest,
  OPTIONAL_SECTIONS,
  REQUIRED_SECTIONS,
  type Sections,
  TRAILER_BYTES,
} from '../format/format.ts';
import { isManifest } from './validators.generated.js';

export interface BundleContents {
  readonly manifest: Manifest;
  readonly sections: Sections;
}

const KNOWN = new Set<string>([...REQUIRED_SECTIONS, ...OPTIONAL_SECTIONS]);

/** Finds the sections in a bundle that has passed `verifyBundle`. They are views of `bytes`. */
export function readSections(bytes: Uint8Array): BundleContents {
  const end = bytes.length - TRAILER_BYTES;
  let offset = HEADER_BYTES;
  const take = (part: string, length: number): Uint8Array => {
    if (offset + length > end) throw damaged(part, 'it runs past the end');
    const taken = bytes.subarray(offset, offset + length);
    offset = aligned(offset + length);
    return taken;
  };

  const manifestLength = new DataView(bytes.buffer, bytes.byteOffset).getUint32(MANIFEST_LENGTH_OFFSET, true);
  const manifest = decode('manifest', take('manifest', manifestLength), isManifest);
  const found = new Map<string, Uint8Array>();
  for (const { name, length, optional } of manifest.sections) {
    const section = take(`${name} section`, length);
    if (KNOWN.has(name)) found.set(name, section);
    else if (!optional) throw new BundleError(`the bundle needs a newer Privet, for its ${name} section`);
  }
  const missing = REQUIRED_SECTIONS.find((name) => !found.has(name));
  if (missing) throw damaged('manifest', `the ${missing} section is missing`);
  return { manifest, sections: Object.fromEntries(found) as Sections };
}
