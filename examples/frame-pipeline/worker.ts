import { parentPort, workerData } from 'node:worker_threads';
import { Heap } from 'krefgen';
import { Frame, measures, type FrameTicket, type Result } from './frame.js';

const heap = Heap.attach(workerData.buffer);
const measure: Result['measure'] = workerData.measure;

function examine(ticket: FrameTicket): Result {
  using frame = heap.adopt(Frame, ticket);
  return { number: frame.value.number, measure, value: measures[measure](frame.value) };
}

parentPort!.on('message', (ticket: FrameTicket) => parentPort!.postMessage(examine(ticket)));
