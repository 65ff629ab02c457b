import { type BodyDirective, fakeBody } from '../support/fake-body.ts';
import { asOwnCode, setTimer } from '../support/natives.ts';
import { requestMatcher } from '../support/requests.ts';
import { shadowProperties } from '../support/shadow-properties.ts';
import { wrap } from '../support/wrap.ts';

interface Faked {
  readonly url: string;
  readonly isAsync: boolean;
  headers?: Map<string, string>;
}

const FAKED_PROPERTIES = 'readyState status statusText responseURL response responseText responseXML'.split(' ');

export default function preventXhr(conditions = '', directive: BodyDirective = ''): void {
  if (!conditions && !directive) return;
  const matches = requestMatcher(conditions);
  const faked = new WeakMap<object, Faked>();
  const { prototype } = XMLHttpRequest;

  wrap(prototype, 'open', (parameters, proceed, self) => {
    const request = self as XMLHttpRequest;
    if (faked.delete(request)) for (const name of FAKED_PROPERTIES) Reflect.deleteProperty(request, name);
    const [method, url] = [`${parameters[0]}`, `${parameters[1]}`];
    const isAsync = parameters.length < 3 || Boolean(parameters[2]);
    if (asOwnCode(() => matches({ method, url }))) faked.set(request, { url, isAsync });
    return proceed();
  });
  wrap(prototype, 'send', (_, proceed, self) => {
    const request = self as XMLHttpRequest;
    const state = faked.get(request);
    if (!state) return proceed();
    const body = asOwnCode(() => fakeBody(directive));
    if (state.isAsync) setTimer(() => faked.get(request) === state && respond(request, state, body));
    else respond(request, state, body);
    return undefined;
  });
  wrap(prototype, 'getResponseHeader', ([name], proceed, self) => {
    const headers = faked.get(self as object)?.headers;
    return headers ? (headers.get(`${name}`.toLowerCase()) ?? null) : proceed();
  });
  wrap(prototype, 'getAllResponseHeaders', (_, proceed, self) => {
    const headers = faked.get(self as object)?.headers;
    return headers ? [...headers].map(([name, value]) => `${name}: ${value}\r\n`).join('') : proceed();
  });
}

function respond(request: XMLHttpRequest, state: Faked, body: string): void {
  const [type, content, length] = asOwnCode(() => contentFor(request.responseType, body));
  const reach = (readyState: number, values = {}): void => {
    shadowProperties(request, { readyState, ...values });
    if (state.isAsync) request.dispatchEvent(new Event('readystatechange'));
  };
  reach(1, { responseURL: state.url });
  state.headers = new Map(Object.entries({ 'content-length': `${length}`, 'content-type': type }));
  reach(2, { status: 200, statusText: 'OK' });
  reach(3, content);
  reach(4);
  if (state.isAsync) for (const name of ['load', 'loadend']) request.dispatchEvent(new ProgressEvent(name));
}

function contentFor(type: XMLHttpRequestResponseType, body: string): [type: string, values: object, length: number] {
  if (type === 'json') return ['application/json', { response: {}, responseText: '{}' }, 2];
  if (type === 'blob') return ['application/octet-stream', { response: new Blob([]) }, 0];
  if (type === 'arraybuffer') return ['application/octet-stream', { response: new ArrayBuffer(0) }, 0];
  if (type !== 'document') return ['text/plain', { response: body, responseText: body }, body.length];
  const response = document.implementation.createHTMLDocument();
  return ['text/html', { response, responseXML: response }, 0];
}
