import { LAYER_START } from '../../page-protocol.ts';
import { watch } from '../support/watch.ts';
import { addCss, adoptSheets, hasLayers } from './style-sheets.ts';

/** Replaces the injected style element where the page removes it, or the browser is too old for cascade layers. */
export default function keepStyle(): void {
  let style = document.querySelector('style');
  const check = (): void => {
    adoptSheets(document);
    if (!style || (style.isConnected && hasLayers)) return;
    addCss((style.textContent ?? '').slice(LAYER_START.length, -1));
    style = null;
  };
  check();
  watch({}, check);
}
