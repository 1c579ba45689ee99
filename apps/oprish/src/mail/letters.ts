export type Letter =
  | { kind: 'verify' | 'password_reset'; code: number }
  | { kind: 'user_updated'; changes: string[] }
  | { kind: 'delete' };

const WORDING: Record<Letter['kind'], { subject: string; paragraphs: string[] }> = {
  verify: {
    subject: 'Confirm your address for ${INSTANCE}',
    paragraphs: [
      'Enter this code to confirm your e-mail address:',
      '${CODE}',
      'It works once, for 7 days.',
    ],
  },
  password_reset: {
    subject: 'Choose a new password for ${INSTANCE}',
    paragraphs: [
      'Enter this code to choose a new password:',
      '${CODE}',
      'It works once, for 24 hours. If you did not ask for it, you need do nothing.',
    ],
  },
  user_updated: {
    subject: 'Your account on ${INSTANCE} has changed',
    paragraphs: [
      'This has changed on your account: ${CHANGES}.',
      "If that was not you, tell the instance's operator at once.",
    ],
  },
  delete: {
    subject: 'Your account on ${INSTANCE} is deleted',
    paragraphs: ['Your account and its personal data have been deleted.'],
  },
};

const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

interface Setting {
  username: string;
  instanceName: string;
  subjects: Partial<Record<Letter['kind'], string>>;
}

export function compose(
  letter: Letter,
  { username, instanceName, subjects }: Setting,
): Record<'subject' | 'text' | 'html', string> {
  const values: Record<string, string | undefined> = {
    USERNAME: username,
    INSTANCE: instanceName,
    CODE: 'code' in letter ? `${letter.code}`.replace(/^\d{3}/, '$& ') : undefined,
    CHANGES: 'changes' in letter ? letter.changes.join(', ') : undefined,
  };
  // In one pass, so that a value which looks like a placeholder stays as it is.
  const fill = (text: string): string =>
    text.replace(/\$\{([A-Z]+)\}/g, (whole, name: string) => values[name] ?? whole);

  const { subject, paragraphs } = WORDING[letter.kind];
  const lines = ['Hello ${USERNAME},', ...paragraphs, '${INSTANCE}'].map(fill);
  return {
    subject: fill(subjects[letter.kind] ?? subject),
    text: lines.join('\n\n'),
    html: lines.map((line) => `<p>${escapeHtml(line)}</p>`).join('\n'),
  };
}
