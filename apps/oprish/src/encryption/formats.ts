import { invalid } from '@eludris/todel';

type Formats = typeof import('@eludris/encryption');

/** Loads the formats on first use, and reports what they reject as a fault in `field`. */
export async function checking<Result>(
  field: string,
  check: (formats: Formats) => Promise<Result>,
): Promise<Result> {
  const formats = await import('@eludris/encryption');
  try {
    return await check(formats);
  } catch (error) {
    throw error instanceof formats.Rejected
      ? invalid(field, `${field} is refused. ${error.message}`)
      : error;
  }
}
