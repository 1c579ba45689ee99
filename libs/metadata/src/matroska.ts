/** Blanks the tags, attached files and tracks of WebM and Matroska that can say where it was filmed. */
import { bytesOf } from './bytes';
import {
  CHECKSUM,
  elementAt,
  elementIn,
  elementsIn,
  makeVoid,
  MAX_HEADER_BYTES,
  numberOf,
  sizeAt,
  textOf,
  VOID,
  widthOf,
  withId,
  type Element,
} from './ebml';
import type { Cutter } from './pieces';
import { ABOUT_PLACE, holdsCoordinates, zeroCoordinates, type TrackKind } from './places';
import { blankJpeg } from './tiff';

const SEGMENT = 0x18_53_80_67;
const SEEK_HEAD = 0x11_4d_9b_74;
const SEEK = 0x4d_bb;
const SEEK_POSITION = 0x53_ac;
const TRACKS = 0x16_54_ae_6b;
const TRACK = 0xae;
const TRACK_NUMBER = 0xd7;
const TRACK_TYPE = 0x83;
const CLUSTER = 0x1f_43_b6_75;
const BLOCK_GROUP = 0xa0;
const BLOCK = 0xa1;
const SIMPLE_BLOCK = 0xa3;
const TAGS = 0x12_54_c3_67;
const TAG = 0x73_73;
const SIMPLE_TAG = 0x67_c8;
const TAG_NAME = 0x45_a3;
const TAG_STRING = 0x44_87;
const ATTACHMENTS = 0x19_41_a4_69;
const ATTACHED_FILE = 0x61_a7;
const FILE_NAME = 0x46_6e;
const FILE_DATA = 0x46_5c;

/** By a track's type: subtitles, and data that goes with each moment, such as GeoJSON. */
const TRACK_KINDS: Record<number, TrackKind | undefined> = { 0x11: 'text', 0x21: 'location' };
const LOCATING_FILE = /\.(gpx|kml|kmz|nmea|xmp|fit|tcx|geojson)\0*$/i;
/** A WebVTT cue starts with a line for its ID and one for its settings. */
const EMPTY_CUE = bytesOf('\n\n');
const MAX_DEPTH = 8;
/** A header, and in a block the number of its track. */
const LOOK_AHEAD_BYTES = MAX_HEADER_BYTES + 8;

const HOLDS_METADATA = [TAGS, TAG, SIMPLE_TAG, ATTACHMENTS, ATTACHED_FILE];
const VISITED = [SEEK_HEAD, TRACKS, VOID, ...HOLDS_METADATA];

class Matroska {
  private readonly tracks = new Map<number, TrackKind>();
  /** Where the indexes say that something starts, less what the walk has met. */
  private readonly indexed = new Set<number>();
  private segmentBody = 0;
  /** The checksum of the cluster that the walk is in. */
  private checksum: Element | undefined;

  constructor(private readonly cutter: Cutter) {}

  async blank(): Promise<void> {
    const { cutter } = this;
    await this.walk();
    // Players get past damage that ends our walk, since they go by the index.
    for (const start of this.indexed) {
      const element = await elementAt(cutter, start, cutter.size);
      if (element?.id === TAGS || element?.id === ATTACHMENTS) await blankElement(cutter, element);
    }
  }

  /**
   * Goes from one element to the next, and into those that it cannot skip. A long recording has
   * more blocks than a file may have segments, so those that are only passed do not count.
   */
  private async walk(): Promise<void> {
    const { cutter } = this;
    for (let position = 0; position < cutter.size;) {
      const [first, bytes] = [position, await cutter.from(position, LOOK_AHEAD_BYTES)];
      do {
        const element = elementIn(bytes, position - first, position, cutter.size);
        if (!element) return;
        const { id, body } = element;
        if (id === BLOCK || id === SIMPLE_BLOCK) {
          const kind = this.tracks.get(sizeAt(bytes, body - first));
          // The track's number is followed by a time and flags.
          if (kind) await this.blankBlock(element, kind, body + widthOf(bytes[body - first]) + 3);
        } else if (id === SEGMENT) this.segmentBody = body;
        else if (id === CLUSTER) this.checksum = undefined;
        else if (id === CHECKSUM) this.checksum = element;
        else if (VISITED.includes(id)) await this.visit(element);
        position = this.enters(element) ? body : element.end;
      } while (position - first + LOOK_AHEAD_BYTES <= bytes.length);
    }
  }

  private enters({ id, isOpen }: Element): boolean {
    const holdsBlocks = id === CLUSTER || id === BLOCK_GROUP;
    return isOpen || id === SEGMENT || (holdsBlocks && this.tracks.size > 0);
  }

  private async visit(element: Element): Promise<void> {
    const { cutter } = this;
    cutter.countSegment();
    this.indexed.delete(element.start);
    // The walk goes in, and meets its children.
    if (element.isOpen) return;
    if (element.id === SEEK_HEAD) await this.readIndex(element);
    else if (element.id === TRACKS) await this.readTracks(element);
    else await blankElement(cutter, element);
  }

  private async readIndex(index: Element): Promise<void> {
    const { cutter } = this;
    for (const seek of (await elementsIn(cutter, index)).filter(withId(SEEK))) {
      const offset = (await elementsIn(cutter, seek)).find(withId(SEEK_POSITION));
      this.indexed.add(this.segmentBody + (await numberOf(cutter, offset)));
    }
  }

  private async readTracks(tracks: Element): Promise<void> {
    const { cutter } = this;
    for (const track of (await elementsIn(cutter, tracks)).filter(withId(TRACK))) {
      const fields = await elementsIn(cutter, track);
      const kind = TRACK_KINDS[await numberOf(cutter, fields.find(withId(TRACK_TYPE)))];
      if (kind) this.tracks.set(await numberOf(cutter, fields.find(withId(TRACK_NUMBER))), kind);
    }
  }

  private async blankBlock({ end }: Element, kind: TrackKind, start: number): Promise<void> {
    const { cutter } = this;
    cutter.countSegment();
    const changesBefore = cutter.changes;
    if (kind === 'location') cutter.overwrite(start, end, EMPTY_CUE, ' ');
    else await zeroCoordinates(cutter, { start, end });
    if (!this.checksum || cutter.changes === changesBefore) return;
    makeVoid(cutter, this.checksum);
    this.checksum = undefined;
  }
}

async function isLocatingTag(cutter: Cutter, fields: Element[]): Promise<boolean> {
  const value = fields.find(withId(TAG_STRING));
  return (
    ABOUT_PLACE.test(await textOf(cutter, fields.find(withId(TAG_NAME)))) ||
    (value !== undefined && holdsCoordinates(cutter, { start: value.body, end: value.end }))
  );
}

/** Tags hold tags, to any depth. What is nested deeper than any real one goes unread. */
async function isUnwanted(cutter: Cutter, id: number, children: Element[], depth: number) {
  if (depth > MAX_DEPTH) return true;
  if (id === SIMPLE_TAG) return isLocatingTag(cutter, children);
  return LOCATING_FILE.test(await textOf(cutter, children.find(withId(FILE_NAME))));
}

/** For tags and attached files, and whatever is in them. */
async function blankElement(cutter: Cutter, element: Element, depth = 0): Promise<void> {
  const { id, body, end } = element;
  // Editors leave old tags in padding.
  if (id === VOID && !(await cutter.isBlank(body, end))) cutter.overwrite(body, end);
  if (id === FILE_DATA) await blankJpeg(cutter, { start: body, end });
  if (!HOLDS_METADATA.includes(id)) return;

  const children = await elementsIn(cutter, element);
  if (await isUnwanted(cutter, id, children, depth)) return makeVoid(cutter, element);
  const changesBefore = cutter.changes;
  for (const child of children) await blankElement(cutter, child, depth + 1);
  const checksum = children.find(withId(CHECKSUM));
  if (checksum && cutter.changes > changesBefore) makeVoid(cutter, checksum);
}

export async function cutMatroska(cutter: Cutter): Promise<void> {
  await new Matroska(cutter).blank();
  cutter.keepAllElse();
}
