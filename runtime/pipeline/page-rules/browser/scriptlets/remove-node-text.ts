import { asOwnCode, Observer, setTimer } from '../support/natives.ts';
import { optionsOf } from '../support/options.ts';
import { matcher } from '../support/patterns.ts';
import { whenReady } from '../support/ready.ts';

export default function removeNodeText(name = '', pattern = '', ...rest: string[]): void {
  if (!name) return;
  const { excludes, sedCount = '', stay, quitAfter = '' } = optionsOf(rest);
  const matchesName = matcher(name[0] === '/' ? name.replace(/\/$/, '/i') : name.toUpperCase(), true);
  const matches = matcher(pattern);
  const isExcluded = excludes ? matcher(excludes) : () => false;
  const emptied = new WeakSet<Node>();
  let remaining = parseInt(sedCount, 10) || Infinity;

  const check = (node: Node): void => {
    if (!emptied.has(node)) {
      if (remaining === 0 || !matchesName(node.nodeName.toUpperCase())) return;
      const text = node.textContent;
      if (!text || !matches(text) || isExcluded(text)) return;
      remaining--;
      emptied.add(node);
    }
    // Under Trusted Types, setting a script's text would throw.
    while (node.firstChild) node.firstChild.remove();
    if (node.nodeValue) node.nodeValue = '';
  };
  const handle = (records: MutationRecord[]): void => {
    for (const { type, target, addedNodes } of records) {
      addedNodes.forEach(check);
      // The text of a long script arrives in pieces, after its element.
      const parent = type === 'characterData' ? target.parentNode : target;
      if (type === 'characterData') check(target);
      if (parent instanceof HTMLScriptElement || parent instanceof HTMLStyleElement) check(parent);
    }
  };
  const observer = new Observer((records) => asOwnCode(() => handle(records)));
  observer.observe(document, { childList: true, characterData: true, subtree: true });

  const stop = (): void => {
    handle(observer.takeRecords());
    observer.disconnect();
  };
  if (!stay) whenReady('interactive', () => (quitAfter ? setTimer(stop, +quitAfter) : stop()));
}
