// One job on the server. `src/job.rs` describes the frames of its answer.

export const SERVER_GONE = "The studio's server does not answer. Is `timbre studio` still running?";

const HEAD_BYTES = 5;

/**
 * @typedef {object} Watch
 * @property {AbortSignal} [signal] Cancels the job.
 * @property {(share: number) => void} [onProgress]
 * @property {(text: string) => void} [onWarning]
 */

/**
 * @template Result
 * @param {string} name
 * @param {unknown} args
 * @param {BlobPart[]} upload
 * @param {Watch} watch
 * @returns {Promise<Result>}
 */
export async function request(name, args, upload = [], watch = {}) {
  const line = `${JSON.stringify(args)}\n`;
  const body = upload.length > 0 ? new Blob([line, ...upload]) : line;
  const response = await fetch(`job/${name}`, { method: "POST", body, signal: watch.signal }).catch(
    gone,
  );
  if (!response.ok || !response.body) throw new Error(await response.text());
  const read = byteReader(response.body);
  /** @type {ArrayBuffer[]} */
  const attachments = [];
  for (;;) {
    const head = await read(HEAD_BYTES);
    const letter = String.fromCharCode(head[0]);
    const bytes = await read(new DataView(head.buffer).getUint32(1, true));
    if (letter === "A") {
      attachments.push(bytes.buffer);
      continue;
    }
    const text = new TextDecoder().decode(bytes);
    if (letter === "R") return JSON.parse(text, (_, value) => attached(value, attachments));
    if (letter === "E") throw new Error(text);
    if (letter === "W") watch.onWarning?.(text);
    else watch.onProgress?.(Number(text));
  }
}

/** @returns {never} */
function gone() {
  throw new Error(SERVER_GONE);
}

/**
 * @param {{$f32?: number, $u8?: number} | null} value
 * @param {ArrayBuffer[]} attachments
 */
function attached(value, attachments) {
  if (value?.$f32 !== undefined) return new Float32Array(attachments[value.$f32]);
  if (value?.$u8 !== undefined) return new Uint8Array(attachments[value.$u8]);
  return value;
}

/** @param {ReadableStream<Uint8Array>} stream */
function byteReader(stream) {
  const reader = stream.getReader();
  /** @type {Uint8Array} */
  let rest = new Uint8Array();
  return async (/** @type {number} */ count) => {
    const bytes = new Uint8Array(count);
    for (let filled = 0; filled < count; ) {
      if (rest.length === 0) rest = (await reader.read().catch(gone)).value ?? gone();
      const piece = rest.subarray(0, count - filled);
      bytes.set(piece, filled);
      filled += piece.length;
      rest = rest.subarray(piece.length);
    }
    return bytes;
  };
}
