/** worker-main.ts and all that it imports, as one script. Being text, it needs no file beside a bundled program. */
export const WORKER_SOURCE: string;
