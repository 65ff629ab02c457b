// `npm run generate` writes assets.generated.js from browser/.
export declare const SCRIPT: string;
export declare const STYLE: string;
