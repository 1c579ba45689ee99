export const FILE_BUCKETS = ['attachments'] as const;
export type FileBucket = (typeof FILE_BUCKETS)[number];

export const MAX_FILE_NAME_LENGTH = 256;

export type FileKind = 'text' | 'image' | 'video' | 'other';

/** An upload, before a protocol version gives it a wire shape. */
export interface FileInfo {
  id: number;
  bucket: FileBucket;
  name: string;
  spoiler: boolean;
  kind: FileKind;
  width: number | null;
  height: number | null;
}
