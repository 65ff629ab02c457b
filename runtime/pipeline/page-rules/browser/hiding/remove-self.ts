/** A page that checks its own DOM, as React does when it hydrates, should find no script of ours in it. */
export default (): void => document.currentScript?.remove();
