// The shared link, which `docs/web.md` describes. A later page must still read each version.
import { EDITED } from "./languages";
import type { Problem } from "./orders";
import { fromBase64, gunzip, gzip, toBase64 } from "./packing";
import type { Settings } from "./protocol";
import { settingsOf } from "./storage";

/** Version 1 has no grammar. */
export interface Shared {
  settings: Settings;
  grammar: string | null;
}

/** A longer packed grammar is past the loader's limit, and could unpack to gigabytes. */
const LONGEST_GRAMMAR = 150_000;

/** What follows the `#` of a link. A browser sends that part to no server. */
export async function toLink({ settings: { text, dialect, target, optimize }, grammar }: Shared): Promise<string> {
  const bytes = new TextEncoder().encode(text);
  const fields = new URLSearchParams({ v: grammar === null ? "1" : "2", dialect, target, O: optimize ? "1" : "0" });
  if (grammar !== null) {
    fields.set("grammar", toBase64(await gzip(new TextEncoder().encode(grammar))));
  }
  fields.set("bytes", String(bytes.length));
  fields.set("text", toBase64(bytes));
  return fields.toString();
}

function decoded(bytes: Uint8Array): string {
  return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
}

/** `null` if the link holds no program. */
export async function fromLink(fragment: string): Promise<Shared | Problem | null> {
  const fields = new URLSearchParams(fragment);
  const version = fields.get("v");
  if (version === null) {
    return null;
  }
  if (version !== "1" && version !== "2") {
    return { problem: "This link was made by a newer version of the page." };
  }
  const damaged = { problem: "This link is damaged or cut short, so it was not opened." };
  try {
    const bytes = fromBase64(fields.get("text") ?? "");
    const packed = fields.get("grammar") ?? "";
    if (String(bytes.length) !== fields.get("bytes") || packed.length > LONGEST_GRAMMAR) {
      return damaged;
    }
    const dialect = fields.get("dialect");
    const settings = settingsOf(decoded(bytes), dialect, fields.get("target"), fields.get("O") === "1");
    if (version === "1") {
      return { settings, grammar: null };
    }
    const grammar = decoded(await gunzip(fromBase64(packed)));
    return { settings: { ...settings, dialect: dialect?.startsWith(EDITED) ? dialect : EDITED }, grammar };
  } catch {
    return damaged;
  }
}
