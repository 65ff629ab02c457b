export function isKeyword(parameter: string, keyword: string): boolean {
  return parameter.toLowerCase() === keyword;
}
