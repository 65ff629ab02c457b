// Runs each script in generate/. They write the *.generated.js files, which the sources import and git ignores.
import fs from 'node:fs';

const folder = new URL('generate/', import.meta.url);
for (const script of fs.readdirSync(folder).sort()) await import(new URL(script, folder).href);
