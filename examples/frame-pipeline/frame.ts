import { bytes, struct, u32, type Ref, type Ticket, type ValueOf } from 'krefgen';

export const Frame = struct('Frame', { number: u32, width: u32, pixels: bytes() });
export type Frame = ValueOf<typeof Frame>;
export type FrameTicket = Ticket<Ref<Frame>>;

/** What each worker works out about a frame. */
export const measures = {
  brightest: ({ pixels }: Frame): number => pixels.reduce((most, pixel) => Math.max(most, pixel)),
  lit: ({ pixels }: Frame): number => pixels.reduce((count, pixel) => count + Math.sign(pixel), 0),
  firstLitRow: ({ pixels, width }: Frame): number => Math.floor(pixels.findIndex(Boolean) / width),
};

export interface Result {
  readonly number: number;
  readonly measure: keyof typeof measures;
  readonly value: number;
}
