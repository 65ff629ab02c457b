/** A bundle was refused. The message is one line that says why. */
export class BundleError extends Error {
  override readonly name = 'BundleError';
}
