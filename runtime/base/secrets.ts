export const PASSWORD_MASK = '********';

/** Hides the password of each `user:password@` in a forwarding line or a `forward-override` parameter. */
export function maskPasswords(text: string): string {
  return text.replace(/[^ \t]+/g, (field) => {
    const at = field.lastIndexOf('@');
    const colon = field.indexOf(':');
    return colon >= 0 && colon < at ? `${field.slice(0, colon)}:${PASSWORD_MASK}${field.slice(at)}` : field;
  });
}

const URL_PASSWORD = /(\/\/[^\s/:@]{0,256}:)(?!\d{1,5}@(?:https?:|[\s}]|$))[^\s/@]{1,1024}@/g;
const CREDENTIALS = /^(\s*(?:proxy-)?authorization: *\S+ +)\S.*/is;
const SECRET_ACTION = /(forward-override|add-header)\{((?:\\\}|[^}]){0,8192})/gi;

/** A URL, a request line or a header line, without the passwords in it. */
export function hideCredentials(line: string): string {
  return line.replace(CREDENTIALS, `$1${PASSWORD_MASK}`).replace(URL_PASSWORD, `$1${PASSWORD_MASK}@`);
}

/** Text in the notation of an actions file, without the passwords in its parameters and URLs. */
export function hideRulePasswords(text: string): string {
  const hideParameter = (_: string, name: string, parameter: string): string =>
    `${name}{${name.toLowerCase() === 'add-header' ? hideCredentials(parameter) : maskPasswords(parameter)}`;
  return text.replace(SECRET_ACTION, hideParameter).replace(URL_PASSWORD, `$1${PASSWORD_MASK}@`);
}
