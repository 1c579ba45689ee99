/** Bit 0 of a user's `permissions`. */
export const ADMIN_BIT = 1;

export const isAdmin = ({ permissions }: { permissions: number }): boolean =>
  (permissions & ADMIN_BIT) !== 0;
