/** The modules of browser/, as JSON, deflated and in Base64. */
export const PACKED_MODULES: string;
