import Type, { type Static } from 'typebox';
import { FileKey, type FileInfo } from '../files';
import { IdSchema, Nullable } from './schema';

export const FileMetadata = Type.Union(
  [
    Type.Object({ type: Type.Enum(['TEXT', 'OTHER']) }),
    Type.Object({
      type: Type.Enum(['IMAGE', 'VIDEO']),
      width: Type.Integer(),
      height: Type.Integer(),
      thumbhash: Type.Optional(Type.String({ description: "An image's ThumbHash, in base64." })),
    }),
  ],
  { title: 'FileMetadata' },
);
export type FileMetadata = Static<typeof FileMetadata>;

export const FileData = Type.Object(
  {
    id: IdSchema,
    name: Type.String(),
    bucket: Type.String(),
    metadata: FileMetadata,
    key: FileKey,
  },
  { title: 'FileData' },
);
export type FileData = Static<typeof FileData>;

export const Upload = Type.Object(
  {
    ...FileData.properties,
    size: Type.Integer({ description: 'In bytes.' }),
    private: Type.Boolean(),
    transient: Type.Boolean(),
    held: Type.Boolean({ description: 'Whether a message, a profile or a sphere shows it.' }),
  },
  { title: 'Upload' },
);
export type Upload = Static<typeof Upload>;

export const StorageUsage = Type.Object(
  { bytes: Type.Integer(), files: Type.Integer(), quota: Nullable(Type.Integer()) },
  { title: 'StorageUsage' },
);
export type StorageUsage = Static<typeof StorageUsage>;

function presentMetadata({ kind, width, height, thumbhash }: FileInfo): FileMetadata {
  if (kind === 'text') return { type: 'TEXT' };
  if (kind === 'other' || width === null || height === null) return { type: 'OTHER' };
  if (kind === 'video') return { type: 'VIDEO', width, height };
  return { type: 'IMAGE', width, height, thumbhash: thumbhash ?? undefined };
}

export const presentFile = (file: FileInfo): FileData => ({
  id: file.id,
  name: file.name,
  bucket: file.bucket,
  metadata: presentMetadata(file),
  key: file.access_key ?? undefined,
});
