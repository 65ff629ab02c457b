import { type StandInName, standInName } from '../../engine/page-rules/stand-in-names.ts';
import { findHeader } from '../../message/head.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { blockResponse } from '../responses/blocks.ts';
import { type Content, type LocalResponse, localResponse } from '../responses/local-response.ts';
import { isFrame } from './navigation.ts';
import { activeModifiers } from './page-plan.ts';
import { COLLAPSE_MESSAGE } from './page-protocol.ts';
import { standInBody, standInType } from './stand-ins.ts';

/** A frame cannot hide itself from another origin, so it asks the script that was injected into its parent. */
const ASK_PARENT = `parent.postMessage("${COLLAPSE_MESSAGE}","*")`;
const HIDE_SELF = 'try{frameElement.style.setProperty("display","none","important")}catch(e){}';

/** The answer to a blocked request: a list's stand-in, a blank frame, or else what the actions ask for. */
export function answerBlocked(exchange: Exchange): LocalResponse {
  const { received, environment } = exchange;
  const offered = activeModifiers(exchange)?.standIns() ?? [];
  const name = standInName(offered.find(({ value }) => value === 'none' || standInName(value))?.value ?? '');
  if (name) return localResponse(exchange, 'blocked', standIn(name, received.headers));

  const collapse = environment.ruleset.pageRules ? ASK_PARENT : HIDE_SELF;
  const framed = isFrame(received.headers);
  if (framed) return blockResponse(exchange, () => `<!doctype html><script>${collapse}</script>`);
  // Where the headers do not tell, the block page finds out by itself that it is in a frame.
  const mayBeFramed = framed === undefined && findHeader(received.headers, 'upgrade-insecure-requests') !== undefined;
  const script = `<script>if(self!==top){document.documentElement.remove();${collapse}}</script>`;
  return blockResponse(exchange, mayBeFramed ? (page) => page + script : undefined);
}

function standIn(name: StandInName, request: readonly string[]): Content {
  const destination = findHeader(request, 'sec-fetch-dest');
  const fitting = destination === 'script' ? 'noop.js' : destination === 'style' ? 'noop.css' : name;
  const type = standInType(name === 'empty' ? fitting : name);
  return { status: 200, reason: 'OK', type, body: standInBody(name), headers: corsLines(request) };
}

/** A stand-in holds nothing private, so it allows whatever a request or its preflight asks for. */
function corsLines(request: readonly string[]): string[] {
  const origin = findHeader(request, 'origin');
  if (origin === undefined) return ['Access-Control-Allow-Origin: *', 'Cross-Origin-Resource-Policy: cross-origin'];
  const lines = [`Access-Control-Allow-Origin: ${origin}`, 'Access-Control-Allow-Credentials: true'];
  const method = findHeader(request, 'access-control-request-method');
  const headers = findHeader(request, 'access-control-request-headers');
  if (method !== undefined) lines.push(`Access-Control-Allow-Methods: ${method}`);
  if (headers !== undefined) lines.push(`Access-Control-Allow-Headers: ${headers}`);
  return lines;
}
