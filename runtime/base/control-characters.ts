/** What a terminal or a log must not be given: control characters, line separators and the marks that reorder text. */
export const CONTROL_CHARACTERS = /[\0-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
