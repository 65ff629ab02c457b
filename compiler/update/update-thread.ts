// Runs on a thread of its own, so that parsing a list stalls no request and its memory goes when the thread does.
import { parentPort, workerData } from 'node:worker_threads';
import { updateLists } from './update-lists.ts';

parentPort?.postMessage(await updateLists(workerData));
