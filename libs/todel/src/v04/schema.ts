import Type from 'typebox';

export const IdSchema = Type.Integer({
  minimum: 0,
  maximum: Number.MAX_SAFE_INTEGER,
  examples: [9_637_465_194_496],
});
