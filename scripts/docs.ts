// Writes the generated pages under docs/. With --check, fails where one is out of date.
import fs from 'node:fs';

const folder = new URL('docs/', import.meta.url);
for (const script of fs.readdirSync(folder).sort()) {
  const page: { path: string; text: string } = (await import(new URL(script, folder).href)).default;
  const file = new URL(`../${page.path}`, import.meta.url);
  if (fs.existsSync(file) && fs.readFileSync(file, 'utf8') === page.text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${page.path} is out of date: run "npm run docs"`);
    process.exitCode = 1;
  } else {
    fs.writeFileSync(file, page.text);
  }
}
