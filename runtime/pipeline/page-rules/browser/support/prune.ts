type Tree = Record<string, unknown>;

const pathsOf = (list: string): string[][] => (list.match(/\S+/g) ?? []).map((path) => path.split('.'));

/** Gives a function that deletes `paths` from a value that has all of `required`. */
export function pruner(paths = '', required = ''): (value: unknown) => void {
  const [unwanted, needed] = [pathsOf(paths), pathsOf(required)];
  return (value) => {
    if (needed.every((path) => find(value, path, false))) for (const path of unwanted) find(value, path, true);
  };
}

function find(value: unknown, [link, ...rest]: string[], remove: boolean): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const tree = value as Tree;
  const isList = Array.isArray(value);
  const removesMembers = link === '{-}' || (link === '[-]' && isList);
  const takesAll = removesMembers || link === '*' || link === '{}' || (link === '[]' && isList);
  const keys = takesAll ? Object.keys(tree) : Object.hasOwn(tree, link) ? [link] : [];
  const found = rest.length === 0 ? keys : keys.filter((key) => find(tree[key], rest, remove && !removesMembers));
  if (remove && (removesMembers || rest.length === 0)) {
    for (const key of found.reverse()) {
      if (isList && takesAll) value.splice(+key, 1);
      else delete tree[key];
    }
  }
  return found.length > 0;
}
