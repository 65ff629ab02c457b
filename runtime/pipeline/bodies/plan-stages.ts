import { isBodiless } from '../../message/framing.ts';
import type { ResponseHead } from '../../message/head.ts';
import { canonicalMethod } from '../../message/start-line.ts';
import { codingOf } from '../decoding/decode.ts';
import { filtersContent, isEventStream, isFilterableText, isGif } from '../exchange/content-type.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { EditedResponse } from '../headers/response-head.ts';
import type { BufferBudget } from './body-buffer.ts';
import type { BodyStage } from './body-stage.ts';
import { FilterStage } from './filter-stage.ts';
import { type FilterPlan, skipFilters } from './response-body.ts';

const NO_STAGES: readonly BodyStage[] = [];

/** The stages that a response passes through, in order. Without any its body streams untouched. */
export function planStages(
  exchange: Exchange,
  received: ResponseHead,
  { notes }: EditedResponse,
  budget: BufferBudget,
): readonly BodyStage[] {
  if (!filtersContent(exchange.actions.on)) return NO_STAGES;
  if (isBodiless(received.status, canonicalMethod(exchange.request.method))) return NO_STAGES;
  const plan = planFilters(exchange, notes);
  return plan ? [new FilterStage(exchange, plan, budget)] : NO_STAGES;
}

function planFilters(exchange: Exchange, notes: EditedResponse['notes']): FilterPlan | undefined {
  const content = contentToFilter(exchange, notes);
  if (!content) return undefined;
  const coding = codingOf(notes.contentEncoding);
  if (coding !== 'unknown') return { content, coding };
  const { target, environment } = exchange;
  const reason = `unknown coding ${notes.contentEncoding}`;
  environment.log.filter?.(`Not filtering ${target.authority}${target.path}: ${reason}`);
  skipFilters(exchange, content, reason);
  return undefined;
}

function contentToFilter(
  { actions: { on }, environment }: Exchange,
  { contentType, filterable }: EditedResponse['notes'],
): FilterPlan['content'] | undefined {
  const forced = on['force-text-mode'];
  if (!filterable && !forced) return undefined;
  const isText = forced || contentType === undefined || isFilterableText(contentType);
  if (isText && (on.filter || (on['external-filter'] && environment.allowExternalFilters))) {
    return contentType !== undefined && isEventStream(contentType) ? undefined : 'text';
  }
  return on['deanimate-gifs'] !== undefined && contentType !== undefined && isGif(contentType) ? 'gif' : undefined;
}
