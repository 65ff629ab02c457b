import { nameHash } from '../../../../engine/page-rules/name-hash.ts';
import { LOOKUP_PATH, LOOKUP_TYPE, MAX_LOOKUP_NAMES } from '../../page-protocol.ts';
import { asOwnCode } from '../support/natives.ts';
import { watch } from '../support/watch.ts';
import { addCss, adoptSheets } from './style-sheets.ts';

const request = window.fetch.bind(window);
const NAMED = '[id],[class]';
/** Some pages make up names without end. */
const MAX_NAMES = 50_000;

/** Tells the proxy which classes and ids the page uses, and adds the generic selectors that need them. */
export default function genericSelectors(): void {
  const classLists = new Set<string>();
  const names = new Set<string>();
  const fresh: string[] = [];
  let isAnswered = true;

  const addName = (name: string): void => {
    if (names.size < names.add(name).size) fresh.push(nameHash(name).toString(36));
  };
  const survey = (element: Element): void => {
    const id = element.getAttribute('id');
    const classList = element.getAttribute('class');
    if (id) addName(`#${id}`);
    if (!classList || classLists.size === classLists.add(classList).size) return;
    for (const name of classList.split(/[\t\n\f\r ]+/)) if (name) addName(`.${name}`);
  };
  const lookUp = async (hashes: string[]): Promise<void> => {
    const response = await request(`${location.origin}${LOOKUP_PATH}?${hashes.join('.')}`);
    // A cached page may be opened without the proxy.
    isAnswered = response.headers.get('content-type') === LOOKUP_TYPE;
    const css = isAnswered && (await response.text());
    if (css) asOwnCode(() => addCss(css));
  };

  watch({ attributeFilter: ['id', 'class'] }, (records) => {
    adoptSheets(document);
    if (!isAnswered || names.size > MAX_NAMES) return;
    if (classLists.size > MAX_NAMES) classLists.clear();
    if (!records) document.querySelectorAll(NAMED).forEach(survey);
    for (const { type, target, addedNodes } of records ?? []) {
      if (type === 'attributes') survey(target as Element);
      for (const node of addedNodes) {
        if (node.nodeType !== Node.ELEMENT_NODE) continue;
        survey(node as Element);
        (node as Element).querySelectorAll(NAMED).forEach(survey);
      }
    }
    while (fresh.length > 0) lookUp(fresh.splice(0, MAX_LOOKUP_NAMES)).catch(() => {});
  });
}
