import type { ApiError } from '@eludris/todel';

type Named = [status: number, details: { type: string } & Record<string, unknown>];

/** Our refusals differ only in their words, and Revolt's in their types. */
const REFUSALS: [RegExp, string][] = [
  [/ranks below/, 'NotElevated'],
  [/cannot give or take/, 'CannotGiveMissingPermissions'],
  [/Only its author/, 'CannotEditMessage'],
  [/Only the sphere's owner/, 'NotOwner'],
  [/is banned|are banned/, 'Banned'],
];

function refusalFor(info: string): Named {
  const permission = /needs the (\w+)/.exec(info)?.[1];
  if (permission) return [403, { type: 'MissingPermission', permission }];
  if (/cannot reach|friends only/.test(info))
    return [403, { type: 'MissingUserPermission', permission: 'SendMessage' }];
  return [403, { type: REFUSALS.find(([words]) => words.test(info))?.[1] ?? 'NotPrivileged' }];
}

function nameOf({ status, problem, message }: ApiError): Named {
  switch (problem.type) {
    case 'UNAUTHORIZED':
      return [401, { type: 'InvalidSession' }];
    case 'FORBIDDEN':
      return refusalFor(message);
    case 'NOT_FOUND':
      return [404, { type: 'NotFound' }];
    case 'CONFLICT':
      return [409, { type: problem.item === 'username' ? 'UsernameTaken' : 'InvalidOperation' }];
    case 'MISDIRECTED':
      return [400, { type: 'FeatureDisabled', feature: message }];
    case 'VALIDATION':
      return status === 413
        ? [422, { type: 'PayloadTooLarge' }]
        : [400, { type: 'FailedValidation', error: message }];
    default:
      return [status, { type: 'InternalError' }];
  }
}

export const statusOf = (error: ApiError): number => nameOf(error)[0];

/** Revolt's `location` is a place in its source. `message` is ours, and says the cause where there is one to tell. */
export function presentError(error: ApiError): object {
  const { problem, message } = error;
  if (problem.type === 'RATE_LIMITED') return { retry_after: problem.retryAfterMs };
  return {
    ...nameOf(error)[1],
    location: '',
    message: message === problem.type ? undefined : message,
  };
}
