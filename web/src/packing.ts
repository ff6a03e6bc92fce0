// Compression and base64, for the modules inside the page and for the texts in a link.

type Bytes = Uint8Array<ArrayBuffer>;

/** It takes the URL-safe alphabet too. */
export function fromBase64(text: string): Bytes {
  const characters = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(characters.length);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = characters.charCodeAt(index);
  }
  return bytes;
}

/** In the URL-safe alphabet. */
export function toBase64(bytes: Bytes): string {
  const characters = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(characters).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function through(stream: CompressionStream | DecompressionStream, bytes: Bytes): Promise<Bytes> {
  return new Uint8Array(await new Response(new Blob([bytes]).stream().pipeThrough(stream)).arrayBuffer());
}

export function gzip(bytes: Bytes): Promise<Bytes> {
  return through(new CompressionStream("gzip"), bytes);
}

export function gunzip(bytes: Bytes): Promise<Bytes> {
  return through(new DecompressionStream("gzip"), bytes);
}

/** `bundle.js` has put the module in this element. */
export async function unpackModule(element: HTMLElement): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await gunzip(fromBase64(element.textContent)));
}
