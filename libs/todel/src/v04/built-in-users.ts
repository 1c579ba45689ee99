/** The author of what webhooks post. */
export const SYSTEM_USER_ID = 0;

/** The author that the messages and emojis of an erased account pass to. */
export const DELETED_USER_ID = 1;
