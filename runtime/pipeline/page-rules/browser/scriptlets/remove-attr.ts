import { editElements } from '../support/element-pass.ts';

export default function removeAttr(list = '', selector = '', flags = ''): void {
  if (!list) return;
  const names = list.split(/\s*\|\s*/);
  editElements(selector || names.map((name) => `[${CSS.escape(name)}]`).join(), flags, (element) => {
    for (const name of names) element.removeAttribute(name);
  });
}
