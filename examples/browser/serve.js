// Serves the built page with the two headers that shared memory needs.
import { fileURLToPath } from 'node:url';
import { preview } from 'vite';

const headers = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
const root = fileURLToPath(new URL('.', import.meta.url));
const server = await preview({ root, preview: { headers, host: '127.0.0.1' } });
server.printUrls();
