import type { BundleDescription } from '../../emit/describe-bundle.ts';

export const DATA_ELEMENT_ID = 'bundle';

/** What the page carries as JSON, for its script. */
export interface PageData {
  readonly name: string;
  readonly description: BundleDescription;
  /** The bundle's sections, in base64. */
  readonly sections: Readonly<Record<string, string>>;
}
