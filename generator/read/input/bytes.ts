import { closeSync, openSync, readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { InputError, startOf } from '../../diagnostics.js';
import { MAX_BYTES, tooLarge } from './limits.js';

const SIZE_LIMIT = `${MAX_BYTES >> 20} MiB`;
const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
};

const scratch = Buffer.allocUnsafe(1 << 16);

/** Reads in pieces, since a pipe has no size to ask for and a device may have no end. */
function readBounded(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const pieces: Buffer[] = [];
    for (let total = 0, count = 1; count > 0 && total <= MAX_BYTES; total += count) {
      count = readSync(descriptor, scratch);
      pieces.push(Buffer.from(scratch.subarray(0, count)));
    }
    return Buffer.concat(pieces);
  } finally {
    closeSync(descriptor);
  }
}

/** The content of a file, decompressed if it is gzipped. `file` is its name in messages. */
export function readBytes(path: string, file: string): Buffer {
  let bytes: Buffer | undefined;
  try {
    bytes = readBounded(path);
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b && bytes.length <= MAX_BYTES;
    if (isGzip) bytes = gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') {
      throw tooLarge('this file, once decompressed,', SIZE_LIMIT, startOf(file));
    }
    const reason = bytes ? `its gzip data is damaged (${message})` : (REASONS[code] ?? message);
    throw new InputError('unreadable', `cannot read this input: ${reason}`, startOf(file));
  }
  if (bytes.length > MAX_BYTES) throw tooLarge('this file', SIZE_LIMIT, startOf(file));
  return bytes;
}
