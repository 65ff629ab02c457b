import { wrap } from '../support/wrap.ts';

export default (): void => wrap(window, 'eval', () => undefined);
