// `bundle.js` puts these in.

/** The text of each file in `examples/`, by its name. */
declare const EXAMPLES: Record<string, string>;
declare const WORKER_SOURCE: string;
/** The WebAssembly module, gzipped and in base64. */
declare const PACKED_COMPILER: string;
/** From the headers of the grammar files, the oldest first. */
declare const LANGUAGES: { name: string; years: string[]; extensions: string[] }[];
