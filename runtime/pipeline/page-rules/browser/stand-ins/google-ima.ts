// Google's Interactive Media Ads SDK, by its public reference. Every request ends in "no ads", so the video plays.
import { callBack, globalObject, type Loose, methods } from '../support/page-globals.ts';

type Listener = readonly [callback: unknown, scope: unknown];

const camelCase = (name: string): string => name.toLowerCase().replace(/_(.)/g, (_, letter) => letter.toUpperCase());

/** Each name may be followed by `=value`. Without one, its value is the name in camel case. */
function enumeration(entries: string): Loose {
  const values: Loose = {};
  for (const entry of entries.split(/\s+/)) {
    const [name, value = camelCase(name)] = entry.split('=');
    values[name] = /^\d+$/.test(value) ? +value : value;
  }
  return values;
}

/** A class whose instances have these members. */
function classOf(...members: Loose[]): new () => Loose {
  class Stub {}
  Object.assign(Stub.prototype, ...members);
  return Stub as new () => Loose;
}

class Emitter {
  private listeners: Record<string, Listener[] | undefined> = {};

  addEventListener(types: string | string[], callback: unknown, _?: unknown, scope?: unknown): void {
    for (const type of [types].flat()) this.listeners[type] = [...(this.listeners[type] ?? []), [callback, scope]];
  }

  removeEventListener(types: string | string[], callback: unknown): void {
    for (const type of [types].flat())
      this.listeners[type] = this.listeners[type]?.filter(([each]) => each !== callback);
  }

  emit(type: string, details: Loose = {}): void {
    for (const [callback, scope] of this.listeners[type] ?? []) {
      const bound = typeof callback === 'function' ? callback.bind(scope) : undefined;
      callBack(bound, { type, target: this, getAd: () => null, getAdData: () => ({}), ...details });
    }
  }
}

class AdsManager extends Emitter {
  start(): void {
    for (const type of ['contentResumeRequested', 'allAdsCompleted']) setTimeout(() => this.emit(type));
  }
}
Object.assign(
  AdsManager.prototype,
  methods(`collapse configureAdsManager destroy discardAdBreak expand focus init pause resize resume setVolume skip stop
    updateAdsRenderingSettings`),
  methods('getAdSkippableState isCustomClickTrackingUsed isCustomPlaybackUsed', () => false),
  { getCuePoints: () => [], getCurrentAd: () => null, getRemainingTime: () => 0, getVolume: () => 1 },
);

const NO_ADS = 'The VAST response document is empty.';
const AdError = classOf(
  methods('getErrorCode getVastErrorCode', () => 1009),
  methods('getMessage toString', () => NO_ADS),
  { getInnerError: () => null, getType: () => 'adLoadError' },
);

const ImaSdkSettings = Object.assign(
  classOf(
    methods(`setAutoPlayAdBreaks setCompanionBackfill setCookiesEnabled setDisableCustomPlaybackForIOS10Plus
      setDisableFlashAds setFeatureFlags setLocale setNumRedirects setPlayerType setPlayerVersion setPpid setSessionId
      setVpaidAllowed setVpaidMode`),
    methods('getCompanionBackfill getLocale getPlayerType getPlayerVersion getPpid', () => ''),
    methods('getDisableCustomPlaybackForIOS10Plus isCookiesEnabled isVpaidAdapter', () => false),
    { getFeatureFlags: () => ({}), getNumRedirects: () => 0 },
  ),
  {
    CompanionBackfillMode: enumeration('ALWAYS ON_MASTER_AD=on_master_ad'),
    VpaidMode: enumeration('DISABLED=0 ENABLED=1 INSECURE=2'),
  },
);
const settings = new ImaSdkSettings();
const VERSION = '3.0.0';

class AdsLoader extends Emitter {
  requestAds(_: unknown, context: unknown = {}): void {
    const getUserRequestContext = (): unknown => context;
    const manager = new AdsManager();
    setTimeout(() => this.emit('adsManagerLoaded', { getAdsManager: () => manager, getUserRequestContext }));
    setTimeout(() => this.emit('adError', { getError: () => new AdError(), getUserRequestContext }));
  }
}
Object.assign(AdsLoader.prototype, methods('contentComplete destroy'), {
  getSettings: () => settings,
  getVersion: () => VERSION,
});

const AD_EVENTS = `AD_BREAK_READY AD_BUFFERING AD_CAN_PLAY AD_METADATA AD_PROGRESS ALL_ADS_COMPLETED CLICK COMPLETE
  CONTENT_PAUSE_REQUESTED CONTENT_RESUME_REQUESTED DURATION_CHANGE FIRST_QUARTILE IMPRESSION INTERACTION LINEAR_CHANGED
  LOADED LOG MIDPOINT PAUSED=pause RESUMED=resume SKIPPABLE_STATE_CHANGED SKIPPED=skip STARTED=start THIRD_QUARTILE
  USER_CLOSE VIDEO_CLICKED VIDEO_ICON_CLICKED VOLUME_CHANGED=volumeChange VOLUME_MUTED=mute`;
const ERROR_CODES = `VAST_MALFORMED_RESPONSE=100 VAST_LOAD_TIMEOUT=301 VAST_TOO_MANY_REDIRECTS=302
  VAST_NO_ADS_AFTER_WRAPPER=303 VIDEO_PLAY_ERROR=400 VAST_MEDIA_LOAD_TIMEOUT=402 UNKNOWN_ERROR=900 VPAID_ERROR=901
  FAILED_TO_REQUEST_ADS=1005 VAST_EMPTY_RESPONSE=1009 ADS_REQUEST_NETWORK_ERROR=1012 AUTOPLAY_DISALLOWED=1205`;

export default function googleIma(): void {
  const withTypes = (types: string): object => Object.assign(classOf(), { Type: enumeration(types) });
  const google = globalObject('google');
  google.ima = {
    ...(google.ima as Loose | undefined),
    AdDisplayContainer: classOf(methods('destroy initialize')),
    AdError: Object.assign(AdError, {
      ErrorCode: enumeration(ERROR_CODES),
      Type: enumeration('AD_LOAD=adLoadError AD_PLAY=adPlayError'),
    }),
    AdErrorEvent: withTypes('AD_ERROR'),
    AdEvent: withTypes(AD_EVENTS),
    AdsLoader,
    AdsManager,
    AdsManagerLoadedEvent: withTypes('ADS_MANAGER_LOADED'),
    AdsRenderingSettings: classOf(),
    AdsRequest: classOf(methods('setAdWillAutoPlay setAdWillPlayMuted setContinuousPlayback')),
    CompanionAdSelectionSettings: Object.assign(classOf(), {
      CreativeType: enumeration('ALL=All FLASH=Flash IMAGE=Image'),
      ResourceType: enumeration('ALL=All HTML=Html IFRAME=IFrame STATIC=Static'),
      SizeCriteria: enumeration(
        'IGNORE=IgnoreSize SELECT_EXACT_MATCH=SelectExactMatch SELECT_NEAR_MATCH=SelectNearMatch',
      ),
    }),
    ImaSdkSettings,
    OmidAccessMode: enumeration('DOMAIN FULL LIMITED'),
    OmidVerificationVendor: enumeration('OTHER=1 GOOGLE=9'),
    UiElements: enumeration('AD_ATTRIBUTION COUNTDOWN'),
    VERSION,
    ViewMode: enumeration('FULLSCREEN NORMAL'),
    settings,
  };
}
