/** Loaded with the first call, ring or voice channel that is shown. */
export { CallLayer } from './call-layer';
export { enter } from './calling';
export { Occupants } from './occupants';
export { startRinging } from './ringing';
export { Stage } from './stage';
