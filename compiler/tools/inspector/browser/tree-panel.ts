import type { Anatomy, TreeNode } from '../../../../runtime/engine/bundle/anatomy.ts';
import type { Target } from '../../../../runtime/message/target.ts';
import { formatCount, html } from './dom.ts';
import { drawTrees, type Shown } from './tree-drawing.ts';
import { type Twig, Twigs } from './twigs.ts';

const MOST_BRANCHES = 9;
const FIRST_KEYS = 3;
const MORE_KEYS = 20;
/** Without a URL, so many levels start open. */
const OPEN_LEVELS = 2;

/** The decision tree. Only what is open is made and drawn, so the size of the ruleset does not matter. */
export class TreePanel {
  readonly element: HTMLElement;
  readonly #anatomy: Anatomy;
  readonly #roots: readonly TreeNode[];
  readonly #caption = html('p', { class: 'muted', id: 'tree-caption' });
  readonly #drawing = html('div', { class: 'drawing' });
  /** The reader's own choices, by twig: open or closed, and how many more children to show. */
  readonly #opened = new Map<string, boolean>();
  readonly #extra = new Map<string, number>();
  #twigs: readonly Twig[] = [];
  #isTracing = false;

  constructor(anatomy: Anatomy) {
    this.#anatomy = anatomy;
    this.#roots = anatomy.roots();
    this.element = html('section', { class: 'wide' }, html('h2', {}, 'Decision tree'), this.#caption, this.#drawing);
    this.show(undefined);
  }

  show(target: Target | undefined): void {
    const twigs = new Twigs(this.#anatomy, this.#roots, target);
    this.#twigs = twigs.roots();
    this.#isTracing = target !== undefined;
    this.#opened.clear();
    this.#extra.clear();
    this.#caption.textContent = target
      ? `The tree narrows this URL down to ${formatCount(twigs.tried)} of the rules, and each of those then tests it in full.`
      : 'Each box counts the rules filed below it. Click one to open it, or type a URL to see its way.';
    this.draw();
  }

  private draw(focusOn?: string): void {
    this.#drawing.replaceChildren(drawTrees(this.#twigs.map((twig) => this.shown(twig, 0))));
    if (focusOn)
      this.#drawing.querySelector<SVGElement>(`[data-id="${CSS.escape(focusOn)}"]`)?.focus({ preventScroll: true });
  }

  private shown(twig: Twig, level: number): Shown {
    if (!twig.children) return { twig, children: [] };
    const isOpen = this.#opened.get(twig.id) ?? (this.#isTracing ? twig.look === 'traced' : level < OPEN_LEVELS);
    const activate = (): void => {
      this.#opened.set(twig.id, !isOpen);
      this.draw(twig.id);
    };
    return { twig, activate, children: isOpen ? this.shownChildren(twig.id, twig.children(), level) : [] };
  }

  /** The first few and all that are marked, then a box that brings more. */
  private shownChildren(id: string, children: readonly Twig[], level: number): Shown[] {
    const extra = this.#extra.get(id) ?? 0;
    const usual = this.#isTracing ? 1 : FIRST_KEYS;
    const most = (level === 0 ? MOST_BRANCHES : usual) + extra;
    const isMarked = ({ look }: Twig): boolean => look !== 'plain' && look !== 'miss';
    const kept = children.filter((child, index) => index < most || isMarked(child) || children.length === most + 1);
    const shown = kept.map((child) => this.shown(child, level + 1));
    if (kept.length === children.length) return shown;
    const twig: Twig = { id: `${id} more`, label: `${formatCount(children.length - kept.length)} more…`, look: 'rest' };
    const activate = (): void => {
      this.#extra.set(id, extra + MORE_KEYS);
      this.draw(twig.id);
    };
    return [...shown, { twig, activate, children: [] }];
  }
}
