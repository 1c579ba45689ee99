/** What the `eludris` command can do: all that an admin can, and a little more. */
export { claimCode, setAdmin } from '../accounts/admins';
export { createInvite, liveInvites, revokeInvite } from '../admin/invites';
export { largestUploaders, lastDays } from '../admin/overview';
export * from '../admin/peers';
export { removePeersVisitors } from '../erasure/visitors';
export { removeFile, removeMessage, removeSphere } from '../admin/removals';
export { closeReport, openReports } from '../admin/reports';
export { accountNamed, findUsers, resetTwoFactor, setDisabled } from '../admin/users';
export { readAdminLog, type AdminWork } from '../audit/admin-log';
export * from './accounts';
export * from './providers';
export { sendTestMail } from './test-mail';
