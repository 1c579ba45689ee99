/** The tags of TIFF, EXIF and DNG that matter to cleaning. */
export const TAGS = {
  subfileType: 0x00fe,
  width: 0x0100,
  height: 0x0101,
  colourModel: 0x0106,
  description: 0x010e,
  stripOffsets: 0x0111,
  stripLengths: 0x0117,
  subDirectories: 0x014a,
  jpegOffset: 0x0201,
  jpegLength: 0x0202,
  exif: 0x8769,
  gps: 0x8825,
  makerNote: 0x927c,
  dngVersion: 0xc612,
};

/** Panasonic's raw files hold whole JPEG files in these. */
export const JPEG_TAGS = [0x002e, 0x0127];

/** The rest stays, as a raw file cannot be developed without the camera's name and settings. */
export const PERSONAL_TAGS = new Set([
  TAGS.gps,
  // XMP, IPTC, Photoshop's copies of those and of EXIF, and content credentials.
  ...[0x02bc, 0x83bb, 0x8649, 0xcd41],
  // The names of the document, the page, the author and the computer, and the copyright.
  ...[0x010d, 0x011d, 0x013b, 0x013c, 0x8298],
  // The description, the user's comment, and Windows' title, comment, author, keywords and subject.
  ...[TAGS.description, 0x9286, 0x9c9b, 0x9c9c, 0x9c9d, 0x9c9e, 0x9c9f],
  // Time zones.
  ...[0x882a, 0x9010, 0x9011, 0x9012],
  // The camera's owner, serial numbers, and the title, the photographer and the editor.
  ...[0xa430, 0xa431, 0xa435, 0xc62f, 0xa436, 0xa437, 0xa438],
  // GeoTIFF's and GDAL's ways to place a picture on the map.
  ...[0x830e, 0x8480, 0x8482, 0x85d8, 0x87af, 0x87b0, 0x87b1, 0xa480, 0xc69c],
]);

/** A DNG stands alone. It can carry its source's maker note, and that whole file with its digest. */
export const DNG_SOURCE_TAGS = [0xc634, 0xc68c, 0xc71d];

/** Microscopes and scientific programs say in the description how the pages fit together. */
export const DESCRIBES_LAYOUT = /^(ImageJ=|\{"shape"|Aperio )|<OME\b/;
