// `npm run generate` writes assets.generated.js from page/.
export declare const SCRIPT: string;
export declare const STYLE: string;
