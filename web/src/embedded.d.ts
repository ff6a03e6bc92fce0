// `bundle.js` puts these in.

/** The text of each file in `examples/`, by its name. */
declare const EXAMPLES: Record<string, string>;
declare const WORKER_SOURCE: string;
/** From the headers of the grammar files, the oldest first. */
declare const LANGUAGES: import("./protocol").LanguageInfo[];
/** From the guide. Each replaces some text of Cimple's grammar, or with `null` all of it. */
declare const EXPERIMENTS: { title: string; old: string | null; replacement: string; program: string | null }[];
