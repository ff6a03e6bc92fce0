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
export function unpackModule(element: HTMLElement): Promise<WebAssembly.Module> {
  // Newer browsers have a decoder that is many times as fast as ours.
  const builtIn = Uint8Array as { fromBase64?: typeof fromBase64 };
  const decode = builtIn.fromBase64 ?? fromBase64;
  const packed = decode(element.textContent);
  // As a stream, it is compiled while it is being unpacked.
  const unpacked = new Response(packed).body?.pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compileStreaming(new Response(unpacked, { headers: { "Content-Type": "application/wasm" } }));
}
