/** A start line and its headers, or a chunked body's trailers, with their line ends. */
export const MAX_HEAD_BYTES = 256 * 1024;

/** Header lines in one head, or trailer lines after one body. */
export const MAX_HEADER_LINES = 1000;

/** A chunk's size with its extensions. */
export const MAX_CHUNK_LINE_BYTES = 4096;
