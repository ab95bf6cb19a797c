import { bytes, mutex, struct, u32, type Lifeline, type Ticket } from 'krefgen';

export const [SIDE, ACROSS] = [64, 8];

export const Tile = struct('Tile', { x: u32, y: u32, pixels: bytes(4 * SIDE * SIDE) });

/** The work that is left, which the workers share. */
export const Job = struct('Job', { lock: mutex, nextTile: u32 });

export type FromWorker = { lifeline: Lifeline } | { tile: Ticket };
