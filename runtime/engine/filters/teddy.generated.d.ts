/** teddy.wat, assembled. */
export const TEDDY_WASM: Uint8Array<ArrayBuffer>;
