#!/bin/sh
# Builds blob.h twice, into dist/: as a TypeScript module, and as WebAssembly.
set -e
cd "$(dirname "$0")"
npx krefgen generate blob.h --out dist --deny-warnings
npx esbuild dist/blob.ts --format=esm --outdir=dist --log-level=warning
clang --target=wasm32 -O2 -ffreestanding -nostdlib -matomics -mbulk-memory -mmutable-globals \
  -Wl,--no-entry,--export=visit,--export=__heap_base,--import-memory,--shared-memory,--max-memory=262144 \
  visit.c -o dist/visit.wasm
