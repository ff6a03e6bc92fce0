// What survives a reload. `docs/web.md` describes the format, and a later page must still read each version.
import { USUAL_DIALECT, builtInLanguageOf } from "./languages";
import type { Settings } from "./protocol";

/** The texts that a user types or pastes. */
const FIELDS = ["program", "input", "own-code", "own-input", "grammar"] as const;
export type Field = (typeof FIELDS)[number];

/** A text that was stored, until an edit of another one took its place. */
export interface Earlier {
  field: Field;
  text: string;
  /** Only a program has one. */
  dialect: unknown;
  /** When it was replaced, in milliseconds since 1970. */
  time: number;
}

const EARLIER_KEY = "cimple.v1.earlier";
const MOST_EARLIER = 50;
const PREFERENCES_KEY = "cimple.v2.layout";

/** Version 2 of the format has added the grammar, and has changed nothing. */
function versionOf(field: Field): number {
  return field === "grammar" ? 2 : 1;
}

function keyOf(field: Field): string {
  return field === "program" ? "cimple.v1" : `cimple.v${versionOf(field)}.${field}`;
}

/** `null` if nothing is stored there, or the browser does not let us see it. */
function read(key: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/** Returns whether the browser has kept it. */
function write(key: string, value: unknown): boolean {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** A field's text, with its options. */
export function stored(field: Field): (Record<string, unknown> & { text: string }) | null {
  const record = read(keyOf(field)) as Record<string, unknown> | null;
  return typeof record?.text === "string" ? { ...record, text: record.text } : null;
}

/** The newest comes first. */
export function earlierTexts(): Earlier[] {
  const list = read(EARLIER_KEY);
  const entries = Array.isArray(list) ? (list as (Earlier | null)[]) : [];
  return entries.filter((entry): entry is Earlier => typeof entry?.text === "string" && FIELDS.includes(entry.field));
}

/** If there is no room, the oldest texts go. Returns whether this one is kept. */
function keepAsEarlier(newest: Earlier): boolean {
  const others = earlierTexts().filter(({ field, text }) => field !== newest.field || text !== newest.text);
  for (let count = Math.min(others.length, MOST_EARLIER - 1); count >= 0; count--) {
    if (write(EARLIER_KEY, [newest, ...others.slice(0, count)])) {
      return true;
    }
  }
  return false;
}

/** Whether an edit takes away most of a text, as pasting over it does. */
function dropsMuch(before: string, after: string): boolean {
  let kept = 0;
  while (kept < before.length && before[kept] === after[kept]) {
    kept++;
  }
  for (let back = 1; kept < before.length && before.at(-back) === after.at(-back); back++) {
    kept++;
  }
  const dropped = before.length - kept;
  return dropped > 1 && (dropped > 200 || dropped > kept / 4);
}

/**
 * Stores a field after an edit has turned `before` into `text`. Nothing else may store a text.
 * What was stored is kept as an earlier text, unless this edit only carries it on.
 * Returns whether the browser has kept both.
 */
export function storeEdit(field: Field, before: string, text: string, options: object = {}): boolean {
  const old = stored(field);
  if (old !== null && old.text !== text && old.text.trim() !== "" && (old.text !== before || dropsMuch(before, text))) {
    if (!keepAsEarlier({ field, text: old.text, dialect: old.dialect, time: Date.now() })) {
      return false;
    }
  }
  return write(keyOf(field), { version: versionOf(field), ...options, text });
}

/** Options belong to a text, so they are stored only while that text is the stored one. */
export function storeOptions(field: Field, text: string, options: object): void {
  if (stored(field)?.text === text) {
    write(keyOf(field), { version: versionOf(field), ...options, text });
  }
}

/** Options that are missing or unknown get their usual values. */
export function settingsOf(text: string, dialect: unknown, target: unknown, optimize: boolean): Settings {
  return {
    text,
    dialect: builtInLanguageOf(dialect) === undefined ? USUAL_DIALECT : String(dialect),
    target: target === "riscv" ? "riscv" : "mips",
    optimize,
  };
}

export function storedProgram(): Settings | null {
  const program = stored("program");
  return program === null ? null : settingsOf(program.text, program.dialect, program.target, program.optimize === true);
}

function preferences(): Record<string, unknown> {
  const record = read(PREFERENCES_KEY);
  return typeof record === "object" ? { ...record } : {};
}

/** A part of the layout, such as the sizes of some panes. It may be of any type, or missing. */
export function preference(name: string): unknown {
  return preferences()[name];
}

export function setPreference(name: string, value: unknown): void {
  write(PREFERENCES_KEY, { ...preferences(), [name]: value });
}
