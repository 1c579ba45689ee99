import Type, { type Static } from 'typebox';
import { FileKey, type FileInfo } from '../files';
import { toFullId } from '../ids';

export const FileMetadata = Type.Union(
  [
    Type.Object({ type: Type.Enum(['text', 'other']) }),
    Type.Object({
      type: Type.Enum(['image', 'video']),
      width: Type.Integer(),
      height: Type.Integer(),
    }),
  ],
  { title: 'FileMetadata' },
);
export type FileMetadata = Static<typeof FileMetadata>;

export const FileData = Type.Object(
  {
    id: Type.String({ pattern: '^\\d+$', description: 'The 128-bit ID, in decimal.' }),
    name: Type.String(),
    bucket: Type.String(),
    spoiler: Type.Optional(Type.Literal(true)),
    metadata: FileMetadata,
    key: FileKey,
  },
  { title: 'FileData' },
);
export type FileData = Static<typeof FileData>;

export function presentFile(file: FileInfo, instanceId: number): FileData {
  const { kind: type, width, height } = file;
  return {
    id: file.imported_id ?? toFullId(file.id, instanceId).toString(),
    name: file.name,
    bucket: file.bucket,
    key: file.access_key ?? undefined,
    ...(file.spoiler && { spoiler: true }),
    metadata:
      type === 'image' || type === 'video'
        ? { type, width: width ?? 0, height: height ?? 0 }
        : { type },
  };
}
