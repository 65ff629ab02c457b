import { LAYER_START } from '../../page-protocol.ts';

const sheets: CSSStyleSheet[] = [];
const Sheet = CSSStyleSheet;

export const hasLayers = 'CSSLayerBlockRule' in window;

/** A constructed sheet needs no leave from the page's `style-src`, and adds nothing to its DOM. */
export function addCss(css: string): void {
  const layered = hasLayers ? `${LAYER_START}${css}}` : css;
  if (document.adoptedStyleSheets) {
    const sheet = new Sheet();
    sheet.replaceSync(layered);
    sheets.push(sheet);
    adoptSheets(document);
  } else {
    document.documentElement.appendChild(document.createElement('style')).textContent = layered;
  }
}

/** Also brings back the sheets that a page has dropped by assigning its own. */
export function adoptSheets(root: DocumentOrShadowRoot): void {
  const missing = sheets.filter((sheet) => !root.adoptedStyleSheets.includes(sheet));
  if (missing.length > 0) root.adoptedStyleSheets = [...root.adoptedStyleSheets, ...missing];
}
