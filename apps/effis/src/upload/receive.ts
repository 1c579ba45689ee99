import { personBehind } from '@eludris/chat';
import type { NewFile, Received, WriteScratch } from '@eludris/files';
import { ByteBudget, fileTooLarge, queryFlag, type ApiRequest } from '@eludris/http';
import { ApiError, invalid, rateLimited, SYSTEM_USER_ID, type FileBucket } from '@eludris/todel';
import type { Context } from '../context';
import type { Version } from '../versions';
import { FORM_OVERHEAD_BYTES, readForm } from './form';

function formFlag(fields: Record<string, unknown>, name: string): boolean | undefined {
  // A checkbox with a hidden twin sends the field twice, and the last one counts.
  const value: unknown = [fields[name]].flat().at(-1);
  if (value === undefined || value === '') return undefined;
  const flag = typeof value === 'string' ? queryFlag(value) : undefined;
  if (flag === undefined) throw invalid(name, `${name} must be true or false`);
  return flag;
}

type UploadRequest = ApiRequest<unknown, { private?: boolean; transient?: boolean }>;

interface Way<Result> {
  /** By default the body is a form. */
  read?: typeof readForm<Received>;
  /** It is not kept here, and so no quota of ours applies. */
  isPassedOn?: boolean;
  keep(content: Received, file: NewFile, write: WriteScratch): Promise<Result>;
}

/** Takes one upload from the wire to `keep`, within the size and rate limits. */
export async function receiveUpload<Result>(
  { config, files, db }: Context,
  { meter: meterFor, caller, client, query, raw: { request } }: UploadRequest,
  bucket: FileBucket,
  { limits, givesKeys }: Version,
  way: Way<Result>,
): Promise<Result> {
  const isAttachment = bucket === 'attachments';
  const maxFileBytes = isAttachment ? config.attachmentFileSize : config.fileSize;
  const limit = isAttachment ? limits.attachments : limits.assets;
  const meter = meterFor(`upload-${bucket}`, { limit });
  await meter.charge({ requests: 1 });

  const budget = new ByteBudget(meter);
  try {
    // What a declared length already rules out is refused before any of it is read.
    const atLeast = Number(request.headers['content-length'] ?? 0) - FORM_OVERHEAD_BYTES;
    if (atLeast > maxFileBytes) throw fileTooLarge(maxFileBytes);
    const uploaderId = caller ? await personBehind(db, caller.userId) : SYSTEM_USER_ID;
    const allowance = await files.allowanceFor(way.isPassedOn ? undefined : uploaderId);
    await allowance.expect(Math.max(1, atLeast));
    await budget.cover(atLeast);

    return await files.scratch.use(async (write) => {
      const { file, name, fields } = await (way.read ?? readForm)(request, {
        maxFileBytes,
        stallMs: config.uploadStallMs,
        storeFile: (content) => write(allowance.passing(budget.paying(content, maxFileBytes))),
      });
      if (file.size === 0) throw invalid('file', 'file must not be empty');
      await budget.settle(file.size);
      // Also from the URL: to ignore it there would publish what was meant to be private.
      const isPrivate = query.private || (formFlag(fields, 'private') ?? query.private);
      if (isPrivate && !isAttachment) throw invalid('private', 'Only an attachment can be private');
      const mayLock = isAttachment && isPrivate === undefined && givesKeys !== 'never';
      const followsPlace = mayLock && (givesKeys === 'always' || !!caller);
      return way.keep(
        file,
        {
          bucket,
          name,
          uploaderId,
          senderId: caller?.userId,
          isPrivate,
          followsPlace,
          origin: mayLock && !followsPlace ? files.originOf(client) : undefined,
          isTransient: formFlag(fields, 'transient') || query.transient,
          spoiler: formFlag(fields, 'spoiler') ?? false,
        },
        write,
      );
    });
  } catch (error) {
    const refunded = await budget.settle(0).catch(() => 0);
    const problem = error instanceof ApiError ? error.problem : undefined;
    if (problem?.type !== 'RATE_LIMITED' || problem.bytesLeft === undefined) throw error;
    throw rateLimited(problem.retryAfterMs, problem.bytesLeft + refunded);
  }
}
