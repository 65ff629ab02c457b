import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** Documents that are not files, such as `untitled:` ones, get a path below this folder, which does not exist. */
const NO_FOLDER = path.resolve('/.privet-unsaved');

/** Editors spell one URI in different ways, and recognise only their own. So each path keeps the one that it came with. */
export class Uris {
  private readonly byPath = new Map<string, string>();

  readonly pathOf = (uri: string): string => {
    const file =
      filePathOf(uri) ?? path.join(NO_FOLDER, encodeURIComponent(uri), path.posix.basename(uri.replace(/\?.*/s, '')));
    this.byPath.set(file, uri);
    return file;
  };

  readonly uriOf = (file: string): string => this.byPath.get(file) ?? pathToFileURL(file).href;
}

export function filePathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}
