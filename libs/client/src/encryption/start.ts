/** The ways in which the gate's calls go through the engine. */
import { handle, seal } from './calls';
import type { Engine as Core } from './engine';
import { openReply, sphereOfWritten } from './replies';

const waysOf = (engine: Core) => ({
  seal: seal.bind(undefined, engine),
  handle: handle.bind(undefined, engine),
  openReply: openReply.bind(undefined, engine),
  sphereOfWritten: sphereOfWritten.bind(undefined, engine),
});

export type Engine = Core & ReturnType<typeof waysOf>;

export const extend = (engine: Core): Engine => Object.assign(engine, waysOf(engine));
