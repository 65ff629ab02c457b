import { editElements } from '../support/element-pass.ts';

export default function removeClass(list = '', selector = '', flags = ''): void {
  if (!list) return;
  const names = list.split(/\s*\|\s*/);
  editElements(selector || names.map((name) => `.${CSS.escape(name)}`).join(), flags, ({ classList }) => {
    // Removing an absent class would count as a change too, and so ask for another pass.
    for (const name of names) if (classList.contains(name)) classList.remove(name);
  });
}
