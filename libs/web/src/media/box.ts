const MAX_WIDTH = 420;
const MAX_HEIGHT = 300;

/** Reserves the room before anything loads, so that the page does not jump. */
export const boxOf = ({
  width,
  height,
}: {
  width: number;
  height: number;
}): Record<string, string> => ({
  width: `${Math.min(width, MAX_WIDTH, (MAX_HEIGHT * width) / height)}px`,
  aspectRatio: `${width} / ${height}`,
});
