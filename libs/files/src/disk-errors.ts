import { errorCode, storageFull } from '@eludris/todel';

export function rethrowDiskError(error: unknown): never {
  throw ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errorCode(error) ?? '') ? storageFull(error) : error;
}

export function ignoreMissing(error: unknown): undefined {
  if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(errorCode(error) ?? '')) return undefined;
  throw error;
}
