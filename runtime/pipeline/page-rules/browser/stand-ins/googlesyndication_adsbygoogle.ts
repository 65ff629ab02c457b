import { globals, noop } from '../support/page-globals.ts';

export default function adsByGoogle(): void {
  globals.adsbygoogle = { loaded: true, push: noop };
  const fillSlots = (): void => {
    document.querySelectorAll('.adsbygoogle:not([data-adsbygoogle-status])').forEach((slot, index) => {
      const frame = slot.appendChild(document.createElement('iframe'));
      frame.id = `aswift_${index}`;
      frame.style.cssText = 'width:1px!important;height:1px!important;border:0!important';
      slot.setAttribute('data-adsbygoogle-status', 'done');
    });
  };
  fillSlots();
  document.addEventListener('DOMContentLoaded', fillSlots);
}
