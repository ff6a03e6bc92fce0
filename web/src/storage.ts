// The two stored formats, both of version 1: the text that survives a reload, and the shared link.
// `docs/web.md` describes them. A later version must still read these.
import { DIALECTS, type Problem, type Settings, TARGETS } from "./protocol";

const KEY = "cimple.v1";

/** Options that are missing or unknown get their usual values. */
function settingsOf(text: string, dialect: unknown, target: unknown, optimize: boolean): Settings {
  return {
    text,
    dialect: DIALECTS.find((known) => known === dialect) ?? "cimple",
    target: TARGETS.find((known) => known === target) ?? "mips",
    optimize,
  };
}

/** Returns whether the browser has kept it. */
export function save(settings: Settings): boolean {
  try {
    localStorage.setItem(KEY, JSON.stringify({ version: 1, ...settings }));
    return true;
  } catch {
    return false;
  }
}

export function load(): Settings | null {
  try {
    const { text, dialect, target, optimize } = JSON.parse(localStorage.getItem(KEY) ?? "") as Record<string, unknown>;
    return typeof text === "string" ? settingsOf(text, dialect, target, optimize === true) : null;
  } catch {
    return null;
  }
}

/** What follows the `#` of a link. A browser sends that part to no server. */
export function toLink({ text, dialect, target, optimize }: Settings): string {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte));
  const encoded = btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const fields = { v: "1", dialect, target, O: optimize ? "1" : "0", bytes: String(bytes.length), text: encoded };
  return new URLSearchParams(fields).toString();
}

/** `null` if the link holds no program. */
export function fromLink(fragment: string): Settings | Problem | null {
  const fields = new URLSearchParams(fragment);
  if (!fields.has("v")) {
    return null;
  }
  if (fields.get("v") !== "1") {
    return { problem: "This link was made by a newer version of the page." };
  }
  const damaged = { problem: "This link is damaged or cut short, so it was not opened." };
  try {
    const encoded = (fields.get("text") ?? "").replaceAll("-", "+").replaceAll("_", "/");
    const bytes = Uint8Array.from(atob(encoded), (c) => c.charCodeAt(0));
    if (String(bytes.length) !== fields.get("bytes")) {
      return damaged;
    }
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    return settingsOf(text, fields.get("dialect"), fields.get("target"), fields.get("O") === "1");
  } catch {
    return damaged;
  }
}
