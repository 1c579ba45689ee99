import type { Visit } from '../federation';
import type { Snapshot } from '../gateway';

export function putVisit(state: Snapshot, visit: Visit): void {
  const others = state.visits?.filter(({ instance }) => instance !== visit.instance) ?? [];
  state.visits = [...others, ...(visit.status === 'NONE' ? [] : [{ ...visit }])].sort((a, b) =>
    a.instance < b.instance ? -1 : 1,
  );
  if (state.visits.length === 0) delete state.visits;
}

export function setHandleBlock(state: Snapshot, handle: string, isBlocked: boolean): void {
  const others = state.blocked_handles?.filter((each) => each !== handle) ?? [];
  state.blocked_handles = [...others, ...(isBlocked ? [handle] : [])].sort();
  if (state.blocked_handles.length === 0) delete state.blocked_handles;
}
