// Draws the ratios in docs/reference/performance.md, so that each figure is written only there.
import fs from 'node:fs';

const PEERS = { Privoxy: '#2b7a4b', Ghostery: '#3b6ea8' };
const [WIDTH, LABEL_WIDTH, ROW_HEIGHT, DECADE_WIDTH] = [720, 250, 26, 130];
const TICKS = [1, 10, 100, 1000];

const page = fs.readFileSync(new URL('../../docs/reference/performance.md', import.meta.url), 'utf8');
const xOf = (ratio: number) => Math.round(LABEL_WIDTH + (Math.log10(ratio) + 0.3) * DECADE_WIDTH);
const text = (x: number, y: number, content: string, more = '') => `<text x="${x}" y="${y}"${more}>${content}</text>`;

const shapes: string[] = [];
let y = 0;
for (const [peer, color] of Object.entries(PEERS)) {
  const section = page.split(/^## /m).find((part) => part.split('\n')[0].includes(peer)) ?? '';
  y += 1.4 * ROW_HEIGHT;
  shapes.push(text(12, y - 8, `Against ${peer} (above 1×, Privet is ahead)`, ' font-weight="bold"'));
  for (const [, what, ratio] of section.matchAll(/^\| (.*?) \|.* \*\*([\d.]+)×\*\*/gm)) {
    const [from, to] = [xOf(1), xOf(Number(ratio))].sort((a, b) => a - b);
    shapes.push(
      text(12, y + 14, what),
      `<rect x="${from}" y="${y}" width="${to - from}" height="18" fill="${color}"/>`,
      text(to + 6, y + 14, `${ratio}×`),
    );
    y += ROW_HEIGHT;
  }
}
const axis = TICKS.flatMap((tick) => [
  `<path d="M${xOf(tick)} 30V${y}" stroke="#d0d5d2"/>`,
  text(xOf(tick), y + 16, `${tick}×`, ' text-anchor="middle" fill="#5a645e"'),
]);

export default {
  path: 'docs/images/performance.svg',
  text: [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 28}" width="${WIDTH}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...axis,
    ...shapes,
    '</svg>\n',
  ].join('\n'),
};
