/** What plugins have added to the app. This alone is loaded while they are off. */
import type { Id, InstanceClient, Message } from '@eludris/client';

export interface PluginCommand {
  name: string;
  description?: string;
  /** `text` is what follows the name. A text that it gives is sent. */
  run(asked: { text: string; channelId: Id; client: InstanceClient }): unknown;
}

export interface MessageAction {
  label: string;
  run(asked: { message: Message; client: InstanceClient }): unknown;
}

export const pluginCommands = new Set<PluginCommand>();
export const messageActions = new Set<MessageAction>();

/** Why each plugin that has thrown was unloaded, by `namespace/id`. */
export const pluginFailures = new Map<string, string>();
