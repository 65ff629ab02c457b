import { COLLAPSE_MESSAGE } from '../../page-protocol.ts';
import { listen, Observer } from '../support/natives.ts';

/** Hides each frame that reports being blocked, until the page gives it another address. */
export default function collapseFrames(): void {
  listen<MessageEvent>(window, 'message', (event) => {
    if (event.data !== COLLAPSE_MESSAGE) return;
    event.stopImmediatePropagation();
    const frame = frameOf(document, event.source);
    if (!frame || frame.style.display === 'none') return;
    const { style } = frame;
    const before = [style.display, style.getPropertyPriority('display')] as const;
    style.setProperty('display', 'none', 'important');
    new Observer((_, observer) => {
      observer.disconnect();
      style.setProperty('display', ...before);
    }).observe(frame, { attributeFilter: ['src', 'srcdoc'] });
  });
}

function frameOf(root: ParentNode, source: unknown): HTMLElement | undefined {
  for (const element of root.querySelectorAll<HTMLIFrameElement>('*')) {
    const found =
      element.contentWindow === source ? element : element.shadowRoot && frameOf(element.shadowRoot, source);
    if (found) return found;
  }
  return undefined;
}
