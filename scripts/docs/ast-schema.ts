import { astSchema } from '../../grammar/tree/schema.ts';

export default { path: 'docs/ast.schema.json', text: `${JSON.stringify(astSchema(), null, 2)}\n` };
