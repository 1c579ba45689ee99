import type { Id } from '../../ids';
import type { Snapshot } from '../gateway';
import type { VoiceState } from '../voice';
import { patch } from './lists';

function replace(state: Snapshot, isOld: (each: VoiceState) => boolean, fresh: VoiceState[]): void {
  const kept = state.voice_states?.filter((each) => !isOld(each)) ?? [];
  const all = [...kept, ...fresh].sort((a, b) => a.user_id - b.user_id);
  patch(state, { voice_states: all.length > 0 ? all : null });
}

/** A user is in one call at a time, so each state takes the place of their last. */
export const putVoiceStates = (state: Snapshot, fresh: VoiceState[]): void =>
  replace(
    state,
    (each) => fresh.some(({ user_id }) => user_id === each.user_id),
    fresh.filter(({ channel_id }) => channel_id !== null),
  );

export const forgetCalls = (state: Snapshot, channelIds: Id[]): void =>
  replace(state, ({ channel_id }) => channelIds.includes(channel_id ?? -1), []);
