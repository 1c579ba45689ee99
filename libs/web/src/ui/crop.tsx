import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Problem } from './actions';
import { Field, type Values } from './forms';

const SIDE = 512;
const WHOLE = { zoom: 1, x: 0.5, y: 0.5 };
const SLIDERS = [
  ['zoom', 'Zoom', 1, 4],
  ['x', 'Left to right', 0, 1],
  ['y', 'Top to bottom', 0, 1],
] as const;

/** `x` and `y` say how far the square is along the room that it has to move in. */
type Frame = typeof WHOLE;

const sideOf = ({ width, height }: ImageBitmap, { zoom }: Frame): number =>
  Math.min(width, height) / zoom;

function draw(canvas: HTMLCanvasElement, image: ImageBitmap, frame: Frame): void {
  const side = sideOf(image, frame);
  const size = (canvas.width = canvas.height = Math.min(SIDE, Math.ceil(side)));
  const [left, top] = [(image.width - side) * frame.x, (image.height - side) * frame.y];
  const context = canvas.getContext('2d');
  if (!context) return;
  context.imageSmoothingQuality = 'high';
  context.drawImage(image, left, top, side, side, 0, 0, size, size);
}

const decode = (file: File): Promise<ImageBitmap> =>
  createImageBitmap(file).catch(() => {
    throw new Error(`${file.name} is no picture that this browser can read.`);
  });

/** What a `CropField` holds. An animation that was left whole stays as it is, and so keeps moving. */
export async function croppedPicture(form: Values, name: string): Promise<Blob | undefined> {
  const file = form.file(name);
  if (!file) return undefined;
  const read = (key: keyof Frame) => Number(form.orNull(`${name}-${key}`) ?? WHOLE[key]);
  const frame = { zoom: read('zoom'), x: read('x'), y: read('y') };
  const isWhole = SLIDERS.every(([key]) => frame[key] === WHOLE[key]);
  if (isWhole && /gif|webp/.test(file.type)) return file;
  const canvas = document.createElement('canvas');
  draw(canvas, await decode(file), frame);
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob ?? file)));
}

export function CropField({
  label,
  name,
  current,
}: {
  label: string;
  name: string;
  /** The picture that there is now. */
  current: JSX.Element;
}): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [{ image, error }, setPicked] = useState<{ image?: ImageBitmap; error?: unknown }>({});
  const [frame, setFrame] = useState(WHOLE);
  useEffect(
    () => void (canvas.current && image && draw(canvas.current, image, frame)),
    [image, frame],
  );

  function pick({ target }: Event): void {
    const file = (target as HTMLInputElement).files?.[0];
    setFrame(WHOLE);
    if (!file) return setPicked({});
    decode(file).then(
      (decoded) => setPicked({ image: decoded }),
      (cause: unknown) => setPicked({ error: cause }),
    );
  }
  function drag({ buttons, movementX, movementY }: PointerEvent): void {
    if (!buttons || !image || !canvas.current) return;
    const side = sideOf(image, frame);
    const scale = side / canvas.current.clientWidth;
    const moved = (at: number, by: number, length: number) =>
      length > side ? Math.min(1, Math.max(0, at - (by * scale) / (length - side))) : at;
    const [x, y] = [
      moved(frame.x, movementX, image.width),
      moved(frame.y, movementY, image.height),
    ];
    setFrame({ ...frame, x, y });
  }

  return (
    <div class="crop">
      {image ? (
        <canvas ref={canvas} role="img" aria-label={`${label} preview`} onPointerMove={drag} />
      ) : (
        current
      )}
      <div class="form">
        <div onChange={pick}>
          <Field label={label} name={name} type="file" optional />
        </div>
        <Problem error={error} />
        {image &&
          SLIDERS.map(([key, text, min, max]) => (
            <label key={key} class="slider">
              {text}
              <input
                type="range"
                name={`${name}-${key}`}
                {...{ min, max, step: 0.01, value: frame[key] }}
                onInput={({ currentTarget }) =>
                  setFrame({ ...frame, [key]: currentTarget.valueAsNumber })
                }
              />
            </label>
          ))}
      </div>
    </div>
  );
}
