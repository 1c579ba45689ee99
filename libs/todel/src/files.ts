import Type, { type Static } from 'typebox';
import { invalid } from './errors';

/** `attachments` takes any file. The others take only images. */
export const FILE_BUCKETS = [
  'attachments',
  'avatars',
  'banners',
  'emojis',
  'member-avatars',
  'member-banners',
  'sphere-banners',
  'sphere-icons',
] as const;
export type FileBucket = (typeof FILE_BUCKETS)[number];

export const MAX_FILE_NAME_LENGTH = 256;

/** The squares that `?size=` can fit an image in. A fixed set keeps renditions few. */
export const IMAGE_SIZES = [32, 64, 128, 256, 512, 1024, 2048];

export const SizeQuery = Type.Object({
  size: Type.Optional(
    Type.Integer({ description: `Fit an image in a square: ${IMAGE_SIZES.join(', ')}.` }),
  ),
  max_side: Type.Optional(Type.Integer({ description: 'The same as `size`.' })),
});
export type SizeQuery = Static<typeof SizeQuery>;

export function wantedSide({ size, max_side }: SizeQuery): number | undefined {
  const side = size ?? max_side;
  if (side === undefined || IMAGE_SIZES.includes(side)) return side;
  const name = size === undefined ? 'max_side' : 'size';
  throw invalid(name, `${name} must be one of ${IMAGE_SIZES.join(', ')}`);
}

export const FileKey = Type.Optional(
  Type.String({ description: 'A private file needs this as `?key=`.' }),
);

export type FileKind = 'text' | 'image' | 'video' | 'other';

/** An upload, before a protocol version gives it a wire shape. */
export interface FileInfo {
  id: number;
  /** The ID that it had on the instance that it came from. */
  imported_id: string | null;
  access_key: string | null;
  bucket: FileBucket;
  name: string;
  spoiler: boolean;
  kind: FileKind;
  width: number | null;
  height: number | null;
  thumbhash: string | null;
}
