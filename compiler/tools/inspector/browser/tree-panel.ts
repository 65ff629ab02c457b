import type { Anatomy, TreeNode } from '../../../../runtime/engine/bundle/anatomy.ts';
import type { Target } from '../../../../runtime/message/target.ts';
import { formatCount, html } from './dom.ts';
import { type TreeBox, TreeBoxes } from './tree-boxes.ts';
import { drawTrees, type Shown } from './tree-drawing.ts';

const MAX_BRANCHES = 9;
const FIRST_KEYS = 3;
const MORE_KEYS = 20;
/** Without a URL, this many levels start open. */
const OPEN_LEVELS = 2;

/** The decision tree. Only what is open is made and drawn, so the size of the ruleset does not matter. */
export class TreePanel {
  readonly element: HTMLElement;
  private readonly anatomy: Anatomy;
  private readonly roots: readonly TreeNode[];
  private readonly caption = html('p', { class: 'muted', id: 'tree-caption' });
  private readonly drawing = html('div', { class: 'drawing' });
  /** The reader's own choices, by box: open or closed, and how many more children to show. */
  private readonly opened = new Map<string, boolean>();
  private readonly extra = new Map<string, number>();
  private boxes: readonly TreeBox[] = [];
  private isTracing = false;

  constructor(anatomy: Anatomy) {
    this.anatomy = anatomy;
    this.roots = anatomy.roots();
    this.element = html('section', { class: 'wide' }, html('h2', {}, 'Decision tree'), this.caption, this.drawing);
    this.show(undefined);
  }

  show(target: Target | undefined): void {
    const boxes = new TreeBoxes(this.anatomy, this.roots, target);
    this.boxes = boxes.roots();
    this.isTracing = target !== undefined;
    this.opened.clear();
    this.extra.clear();
    this.caption.textContent = target
      ? `The tree narrows this URL down to ${formatCount(boxes.tried)} of the rules, and each of those then tests it in full.`
      : 'Each box counts the rules indexed below it. Click one to open it, or type a URL to see its way.';
    this.draw();
  }

  private draw(focusOn?: string): void {
    this.drawing.replaceChildren(drawTrees(this.boxes.map((box) => this.shown(box, 0))));
    if (focusOn)
      this.drawing.querySelector<SVGElement>(`[data-id="${CSS.escape(focusOn)}"]`)?.focus({ preventScroll: true });
  }

  private shown(box: TreeBox, level: number): Shown {
    if (!box.children) return { box, children: [] };
    const isOpen = this.opened.get(box.id) ?? (this.isTracing ? box.look === 'traced' : level < OPEN_LEVELS);
    const activate = (): void => {
      this.opened.set(box.id, !isOpen);
      this.draw(box.id);
    };
    return { box, activate, children: isOpen ? this.shownChildren(box.id, box.children(), level) : [] };
  }

  /** The first few children and all highlighted ones, then a "more" box. */
  private shownChildren(id: string, children: readonly TreeBox[], level: number): Shown[] {
    const extra = this.extra.get(id) ?? 0;
    const usual = this.isTracing ? 1 : FIRST_KEYS;
    const most = (level === 0 ? MAX_BRANCHES : usual) + extra;
    const isMarked = ({ look }: TreeBox): boolean => look !== 'plain' && look !== 'miss';
    const kept = children.filter((child, index) => index < most || isMarked(child) || children.length === most + 1);
    const shown = kept.map((child) => this.shown(child, level + 1));
    if (kept.length === children.length) return shown;
    const box: TreeBox = {
      id: `${id} more`,
      label: `${formatCount(children.length - kept.length)} more…`,
      look: 'rest',
    };
    const activate = (): void => {
      this.extra.set(id, extra + MORE_KEYS);
      this.draw(box.id);
    };
    return [...shown, { box, activate, children: [] }];
  }
}
