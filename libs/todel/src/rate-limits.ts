import Type, { type Static } from 'typebox';

export const RateLimit = Type.Object(
  {
    reset_after: Type.Integer({ description: 'Length of the window, in seconds.' }),
    limit: Type.Integer({ description: 'Requests allowed in one window.' }),
  },
  { title: 'RateLimit' },
);
export type RateLimit = Static<typeof RateLimit>;

export const UploadRateLimit = Type.Object(
  {
    ...RateLimit.properties,
    file_size_limit: Type.Integer({ description: 'Bytes allowed in one window.' }),
  },
  { title: 'UploadRateLimit' },
);
export type UploadRateLimit = Static<typeof UploadRateLimit>;

const per = (limit: number, seconds: number): RateLimit => ({ reset_after: seconds, limit });

const uploads = (limit: number, seconds: number, megabytes: number): UploadRateLimit => ({
  ...per(limit, seconds),
  file_size_limit: megabytes * 1_000_000,
});

/** Each version's limits on an instance that configures none, in the shape that it advertises. */
export const DEFAULT_RATE_LIMITS = {
  v03: {
    oprish: { info: per(2, 5), message_create: per(10, 5), rate_limits: per(2, 5) },
    pandemonium: per(5, 10),
    effis: {
      assets: uploads(5, 60, 30),
      attachments: uploads(20, 180, 500),
      fetch_file: per(30, 60),
    },
  },
  v04: {
    oprish: {
      get_instance_info: per(100, 5),

      create_user: per(60, 600),
      sign_up_attempts: per(120, 60),
      get_user: per(10, 5),
      guest_get_user: per(10, 20),
      edit_user: per(5, 60),
      edit_profile: per(5, 60),
      delete_user: per(1, 30),
      verify_user: per(5, 30),
      resend_verification: per(3, 60),
      create_password_reset_code: per(3, 60),
      reset_password: per(3, 60),
      mail_per_address: per(10, 86_400),
      get_avatar: per(6000, 60),
      create_session: per(3, 60),
      log_in_attempts: per(120, 60),
      provider_sign_in: per(240, 60),
      confirm_password: per(10, 60),
      two_factor: per(10, 3600),
      manage_sign_in: per(20, 60),
      export_account: per(3, 3600),
      get_sessions: per(10, 5),
      delete_session: per(10, 5),

      create_sphere: per(3, 20),
      get_spheres: per(10, 5),
      get_sphere: per(10, 5),
      guest_get_sphere: per(10, 20),
      join_sphere: per(20, 5),
      leave_sphere: per(20, 5),
      get_member: per(10, 5),
      guest_get_member: per(10, 20),
      edit_member: per(10, 5),
      create_category: per(5, 10),
      edit_category: per(5, 10),
      delete_category: per(5, 10),
      create_channel: per(5, 10),
      get_channel: per(20, 5),
      guest_get_channel: per(10, 20),
      edit_channel: per(5, 10),
      delete_channel: per(5, 10),
      create_emoji: per(10, 5),
      get_emoji: per(10, 5),
      guest_get_emoji: per(10, 20),
      edit_emoji: per(10, 5),
      delete_emoji: per(10, 5),

      create_message: per(10, 5),
      get_messages: per(10, 5),
      get_message: per(10, 5),
      edit_message: per(10, 5),
      delete_message: per(10, 5),
      add_reaction: per(10, 5),
      remove_reaction: per(10, 5),
      clear_reactions: per(10, 5),
      search_messages: per(10, 10),
      typing: per(5, 5),
      mark_read: per(20, 5),
      mark_all_read: per(5, 20),
      edit_pins: per(10, 10),
      get_pins: per(10, 5),
      edit_notifications: per(20, 10),
      manage_push: per(20, 60),

      create_post: per(5, 60),
      create_comment: per(10, 20),
      edit_post: per(10, 10),
      get_posts: per(30, 10),
      vote: per(30, 10),
      get_social_credit: per(10, 5),
      edit_follow: per(20, 20),
      get_follows: per(20, 5),
      verification: per(20, 60),

      get_commands: per(20, 10),
      interact: per(15, 5),
      answer_interaction: per(200, 5),

      join_call: per(10, 10),
      leave_call: per(20, 10),

      get_keys: per(60, 10),
      edit_keys: per(20, 60),
      get_chain: per(100, 10),
      edit_chain: per(30, 10),

      get_snapshot: per(10, 10),
      manage_visits: per(20, 10),
      meet_instance: per(20, 60),
      peer_identify: per(120, 60),

      discover_spheres: per(10, 5),
      get_members: per(10, 5),
      manage_sphere: per(3, 20),
      manage_roles: per(20, 10),
      moderate: per(20, 10),
      get_moderation: per(10, 5),
      create_invite: per(10, 60),
      get_invite: per(60, 10),
      create_report: per(5, 60),
      get_relationships: per(10, 5),
      edit_relationship: per(10, 20),
      create_conversation: per(10, 20),
      edit_conversation: per(10, 10),
      user_settings: per(10, 10),
      manage_files: per(30, 10),
      manage_bots: per(10, 60),
      manage_webhooks: per(10, 20),
      execute_webhook: per(10, 5),

      administer: per(60, 10),
      get_overview: per(10, 30),
      claim_admin: per(5, 60),
    },
    pandemonium: per(10, 5),
    effis: {
      assets: uploads(5, 30, 30),
      attachments: uploads(40, 120, 500),
      // A browser sends no token for a picture, so a whole class shares these two.
      fetch_file: per(6000, 60),
      proxy_file: per(300, 60),
    },
  },
};
export type RateLimits = typeof DEFAULT_RATE_LIMITS;
