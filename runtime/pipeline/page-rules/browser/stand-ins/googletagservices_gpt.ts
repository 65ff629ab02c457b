import { callBack, globalObject, itemsOf, type Loose, methods } from '../support/page-globals.ts';

function chained(this: unknown): unknown {
  return this;
}

const TARGETING = `addEventListener clearCategoryExclusions clearTargeting set setCategoryExclusion setClickUrl setConfig
  setForceSafeFrame setSafeFrameConfig setTargeting updateTargetingFromMap`;
const LISTS = 'getAttributeKeys getCategoryExclusions getSlots getTargeting getTargetingKeys';
const lists = (): Loose => methods(LISTS, () => []);

const slot = (path: unknown, id: unknown): Loose => ({
  ...methods(`${TARGETING} addService defineSizeMapping setCollapseEmptyDiv`, chained),
  ...methods('get getResponseInformation', () => null),
  ...methods('getDomId getSlotElementId', () => (typeof id === 'string' ? id : '')),
  ...lists(),
  getAdUnitPath: () => path,
  display() {},
});

/** Google Publisher Tag. */
export default function googlePublisherTag(): void {
  const service = {
    ...methods(
      `${TARGETING} clear clearTagForChildDirectedTreatment collapseEmptyDivs disableInitialLoad display
      enableAsyncRendering enableLazyLoad enableSingleRequest enableSyncLoading enableSyncRendering enableVideoAds refresh
      removeEventListener setCentering setContent setCookieOptions setLocation setPrivacySettings setPublisherProvidedId
      setRefreshUnfilledSlots setRequestNonPersonalizedAds setTagForChildDirectedTreatment setVideoContent
      updateCorrelator`,
      chained,
    ),
    ...methods('defineOutOfPagePassback definePassback', (path) => slot(path, '')),
    ...lists(),
    get: () => null,
    isInitialLoadDisabled: () => false,
  };
  const googletag = globalObject('googletag');
  const queued = itemsOf(googletag.cmd);
  const push = (...commands: unknown[]): number => commands.map((command) => callBack(command)).length;
  Object.assign(googletag, {
    ...methods('destroySlots disablePublisherConsole display enableServices openConsole setAdIframeTitle setConfig'),
    ...methods('companionAds content pubads', () => service),
    apiReady: true,
    pubadsReady: true,
    cmd: Object.assign([], { push }),
    defineSlot: (path: unknown, _: unknown, id: unknown) => slot(path, id),
    defineOutOfPageSlot: slot,
    getVersion: () => '',
    sizeMapping: () => ({ addSize: chained, build: () => [] }),
  });
  push(...queued);
}
