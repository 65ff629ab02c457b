// Makes a fresh clone ready, so that `npm start`, `npm test` and an install from git need no step before them. It is
// plain JavaScript because it runs before tsx is there.
import { installDependencies } from './setup/dependencies.mjs';

installDependencies();
