// These entries leave out css-tree's tables of properties, which take longer to load than the rest of the compiler.
declare module 'css-tree/selector-parser' {
  const parse: typeof import('css-tree').parse;
  export default parse;
}

declare module 'css-tree/tokenizer' {
  export const tokenize: (source: string, onToken: (type: number, start: number, end: number) => void) => void;
  export const tokenNames: readonly string[];
}

declare module 'css-tree/utils' {
  export const ident: { decode(text: string): string };
}
